// Readers that give no graph: inflating and decoding, and the client's scenario, patch and crowd
// files.
#include <algorithm>

#include "client/cli/input/crowd_file.h"
#include "client/cli/input/dynamic_scenario.h"
#include "client/cli/input/scenario.h"
#include "common/text_decoder.h"
#include "server/formats/gzip.h"
#include "tests/formats/tiled/files.h"
#include "tests/fuzz/checks.h"

namespace waypost::fuzz {
namespace {

using std::string_literals::operator""s;

Verdict Decode(std::string_view input) {
  constexpr size_t kMaxBytes = 1 << 16;
  std::string bytes(input);
  if (formats::IsGzip(input)) {
    const absl::StatusOr<std::string> inflated = formats::Gunzip(input, kMaxBytes);
    if (!inflated.ok()) return CheckRefusal(inflated.status());
    if (inflated->size() > kMaxBytes) return absl::InternalError("inflated past the limit");
    bytes = *inflated;
  }
  if (!IsText(bytes)) return false;
  const absl::Status status = DecodeText(bytes).status();
  if (!status.ok()) return CheckRefusal(status);
  if (IsUtf8(bytes) && bytes.find('\r') == std::string::npos) return true;
  return absl::InternalError("decoded text is not UTF-8 with plain line ends");
}

// The client shows its errors to the one who wrote the file, so only their code is checked.
Verdict ReadScenarios(std::string_view input) {
  const auto patches = cli::ParsePatchFile("a", input);
  for (const cli::Patch& patch : patches.value_or(std::vector<cli::Patch>{})) {
    const auto uneven = [&](const std::string& row) { return row.size() != patch[0].size(); };
    if (patch.empty() || std::ranges::any_of(patch, uneven)) {
      return absl::InternalError("a patch is not a rectangle");
    }
  }
  bool accepted = false;
  for (const absl::Status& status : {patches.status(), cli::ParseScenarioFile("a", input).status(),
                                     cli::ParseDynamicScenario("a", input).status()}) {
    if (!status.ok() && !absl::IsInvalidArgument(status)) return status;
    accepted = accepted || status.ok();
  }
  return accepted;
}

Verdict ReadCrowd(std::string_view input) {
  const absl::StatusOr<std::vector<cli::CrowdRow>> rows = cli::ReadCrowdFile("a", input);
  if (!rows.ok()) return absl::IsInvalidArgument(rows.status()) ? Verdict(false) : rows.status();
  const auto is_sound = [](const cli::CrowdRow& row) {
    return !row.id.empty() && row.radius > 0 && row.speed >= 0;
  };
  if (!std::ranges::all_of(*rows, is_sound)) return absl::InternalError("an agent is not sound");
  return true;
}

}  // namespace

std::vector<Target> TextTargets() {
  const std::string packed = testing::Compress("from,to\r\n1,2\r\n", "gzip");
  return {
      {"decoding",
       Decode,
       {packed, packed + packed + "\0\0"s, "\xEF\xBB\xBFid,x\r1,2\x1A", "caf\xE9 cr\xE8me\n",
        "\xFF\xFEi\0\r\0\n\0\x3D\xD8\x00\xDE"s, "\0m\0a\0p\0\n"s, "\0\0\xFE\xFF\0\0\0m"s}},
      {"crowds",
       ReadCrowd,
       {"id,x,y,z,goal_x,goal_y,goal_z,radius,speed\na,1,2,0,3,4,0,0.5,3\n",
        "sep=;\r\nspeed;ID;x;y;z;goal_x;goal_y;goal_z;radius;priority\r\n2,5;\"a\"\"\";1;2;0;3;4;0;"
        "0,5;7\r\n"}},
      {"scenarios",
       ReadScenarios,
       {"version 1\n0\tmy town.map\t4\t3\t0\t0\t3\t2\t3.82843\n", "0;\"a\";4;3;0;0;3;2;3,5\r\n",
        ("version 2\nheight 3\nwidth 4\ncost 1 octile\npatch a.patch\ncommands\n"
         "P 0 0 1 1\nQ 0 0 0 3 2 4.41\nP 1 1 0 0\nQ 1 0 0 1 1 -1\n"),
        ("type patch\npatches 2\npatch 0\nheight 1\nwidth 2\nmap\n.@\n"
         "patch 1\nheight 2\nwidth 1\nmap\nT\nS\n")}},
  };
}

}  // namespace waypost::fuzz
