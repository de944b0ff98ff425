#include "client/cli/input/dynamic_scenario.h"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/input/field_reader.h"
#include "client/cli/input/files.h"
#include "client/cli/input/text_lines.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

constexpr uint32_t kAnyWhole = std::numeric_limits<int32_t>::max();

absl::Status ReadRow(const FieldReader& reader, uint32_t width, Patch& patch) {
  std::string row = reader.fields()[0];
  if (reader.fields().size() != 1 || row.size() != width) {
    return reader.Invalid(absl::StrCat("expected row ", patch.size() + 1, " of the patch, with ",
                                       width, " cells; correct the row or the patch's size"));
  }
  for (char& cell : row) {
    // Moving AI's legend, as a walker sees it.
    if (!absl::StrContains(".GS@OTW", cell)) {
      return reader.Invalid(absl::StrCat("a cell is \"", std::string(1, cell),
                                         "\" but must be one of . G S @ O T W"));
    }
    cell = absl::StrContains(".GS", cell) ? '.' : '#';
  }
  patch.push_back(std::move(row));
  return absl::OkStatus();
}

absl::StatusOr<Patch> ReadPatch(FieldReader& reader, uint32_t number) {
  ASSIGN_OR_RETURN(const uint32_t written, reader.ExpectWhole("patch", 0, kAnyWhole));
  if (written != number) {
    return reader.Invalid(absl::StrCat("expected patch ", number, "; number them in order from 0"));
  }
  ASSIGN_OR_RETURN(const uint32_t height, reader.ExpectWhole("height", 1, kAnyWhole));
  ASSIGN_OR_RETURN(const uint32_t width, reader.ExpectWhole("width", 1, kAnyWhole));
  RETURN_IF_ERROR(reader.Expect("map"));
  Patch patch;
  while (patch.size() < height) {
    if (!reader.Next()) return reader.Invalid(absl::StrCat("the file ends within patch ", number));
    RETURN_IF_ERROR(ReadRow(reader, width, patch));
  }
  return patch;
}

absl::Status ReadHeader(FieldReader& reader, DynamicScenario& scenario) {
  RETURN_IF_ERROR(reader.Expect("version"));
  if (ReadNumber(reader.Rest()) != 2) {
    return reader.Invalid(
        R"(a dynamic scenario is of "version 2"; run one of version 1 with "waypost check")");
  }
  ASSIGN_OR_RETURN(scenario.height, reader.ExpectWhole("height", 1, kAnyWhole));
  ASSIGN_OR_RETURN(scenario.width, reader.ExpectWhole("width", 1, kAnyWhole));
  RETURN_IF_ERROR(reader.Expect("cost"));
  if (reader.fields().size() != 3 || ReadNumber(reader.fields()[1]) != 1 ||
      !absl::EqualsIgnoreCase(reader.fields()[2], "octile")) {
    return reader.Invalid("only \"cost 1 octile\" can be replayed");
  }
  RETURN_IF_ERROR(reader.Expect("patch"));
  scenario.patch_file = reader.Rest();
  if (scenario.patch_file.empty()) return reader.Invalid("\"patch\" needs the name of a file");
  return reader.Expect("commands");
}

absl::Status ReadPaste(const FieldReader& reader, DynamicScenario::Round& round) {
  if (reader.fields().size() != 5) return reader.Invalid("expected P, bucket, patch, x and y");
  DynamicScenario::Paste& paste = round.pastes.emplace_back();
  paste.line = reader.line();
  ASSIGN_OR_RETURN(paste.patch, reader.Whole(2, "patch", 0, kAnyWhole));
  ASSIGN_OR_RETURN(paste.x, reader.Whole(3, "x", 0, kAnyWhole));
  ASSIGN_OR_RETURN(paste.y, reader.Whole(4, "y", 0, kAnyWhole));
  return absl::OkStatus();
}

absl::StatusOr<Scenario> ReadQuery(const FieldReader& reader, const DynamicScenario& scenario) {
  if (reader.fields().size() != 7) {
    return reader.Invalid("expected Q, bucket, start x and y, goal x and y, and length");
  }
  Scenario query;
  query.line = reader.line();
  query.map_width = scenario.width;
  query.map_height = scenario.height;
  ASSIGN_OR_RETURN(query.start_x, reader.Whole(2, "start x", 0, scenario.width - 1));
  ASSIGN_OR_RETURN(query.start_y, reader.Whole(3, "start y", 0, scenario.height - 1));
  ASSIGN_OR_RETURN(query.goal_x, reader.Whole(4, "goal x", 0, scenario.width - 1));
  ASSIGN_OR_RETURN(query.goal_y, reader.Whole(5, "goal y", 0, scenario.height - 1));
  ASSIGN_OR_RETURN(query.length, reader.Number(6, "length"));
  return query;
}

absl::Status CheckPaste(const DynamicScenario& scenario, const DynamicScenario::Paste& paste) {
  if (paste.patch >= scenario.patches.size()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "there is no patch ", paste.patch, "; the patch file has ", scenario.patches.size()));
  }
  const Patch& patch = scenario.patches[paste.patch];
  if (paste.x + patch[0].size() <= scenario.width && paste.y + patch.size() <= scenario.height) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrCat("patch ", paste.patch, ", of ", patch[0].size(), " x ", patch.size(),
                   " cells, does not fit the grid at ", paste.x, ",", paste.y));
}

}  // namespace

absl::StatusOr<DynamicScenario> ParseDynamicScenario(const std::string& name,
                                                     std::string_view bytes) {
  RETURN_IF_ERROR(CheckNotGzipped(name, bytes));
  FieldReader reader(name, bytes);
  DynamicScenario scenario;
  RETURN_IF_ERROR(ReadHeader(reader, scenario));
  std::vector<DynamicScenario::Round>& rounds = scenario.rounds;
  rounds.emplace_back();
  size_t decimals = 0;
  while (reader.Next()) {
    if (reader.StartsWith("P")) {
      if (!rounds.back().queries.scenarios.empty()) rounds.emplace_back();
      RETURN_IF_ERROR(ReadPaste(reader, rounds.back()));
    } else if (reader.StartsWith("Q")) {
      ASSIGN_OR_RETURN(const Scenario query, ReadQuery(reader, scenario));
      rounds.back().queries.scenarios.push_back(query);
      decimals = std::max(decimals, CountDecimals(reader.fields().back()));
    } else {
      return reader.Invalid("a command starts with P or Q");
    }
  }
  if (rounds.front().queries.scenarios.empty()) {
    return absl::InvalidArgumentError(name + " holds no queries");
  }
  for (DynamicScenario::Round& round : rounds) {
    round.queries.name = name;
    round.queries.decimals = decimals;
  }
  return scenario;
}

absl::StatusOr<std::vector<Patch>> ParsePatchFile(const std::string& name, std::string_view bytes) {
  RETURN_IF_ERROR(CheckNotGzipped(name, bytes));
  FieldReader reader(name, bytes);
  RETURN_IF_ERROR(reader.Expect("type"));
  if (!absl::EqualsIgnoreCase(reader.Rest(), "patch")) {
    return reader.Invalid("a patch file starts with \"type patch\"");
  }
  ASSIGN_OR_RETURN(const uint32_t count, reader.ExpectWhole("patches", 0, kAnyWhole));
  std::vector<Patch> patches;
  for (uint32_t number = 0; number < count; ++number) {
    ASSIGN_OR_RETURN(patches.emplace_back(), ReadPatch(reader, number));
  }
  if (reader.Next()) {
    return reader.Invalid(absl::StrCat("this follows the last of the ", count,
                                       " patches; correct their number or the patch's height"));
  }
  return patches;
}

absl::StatusOr<DynamicScenario> ReadDynamicScenario(const std::string& path,
                                                    std::string patch_path) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadWholeFile(path));
  ASSIGN_OR_RETURN(DynamicScenario scenario, ParseDynamicScenario(path, bytes));
  const bool named_by_scenario = patch_path.empty();
  if (named_by_scenario) {
    std::string written = scenario.patch_file;
    std::ranges::replace(written, '\\', '/');
    patch_path = std::filesystem::path(path).parent_path() / written;
  }
  const absl::StatusOr<std::string> patch_bytes = ReadWholeFile(patch_path);
  if (!patch_bytes.ok()) {
    return absl::Status(patch_bytes.status().code(),
                        absl::StrCat(patch_bytes.status().message(),
                                     named_by_scenario ? "; name the file with --patch" : ""));
  }
  ASSIGN_OR_RETURN(scenario.patches, ParsePatchFile(patch_path, *patch_bytes));
  for (const DynamicScenario::Round& round : scenario.rounds) {
    for (const DynamicScenario::Paste& paste : round.pastes) {
      const absl::Status fits = CheckPaste(scenario, paste);
      if (!fits.ok()) return round.queries.AtLine({.line = paste.line}, fits);
    }
  }
  return scenario;
}

}  // namespace waypost::cli
