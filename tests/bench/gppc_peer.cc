#include "tests/bench/gppc_peer.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <span>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "tests/support/public_data.h"

namespace waypost::bench {
namespace {

std::vector<std::string> LinesOf(const std::filesystem::path& file) {
  return absl::StrSplit(testing::ReadFile(file), '\n', absl::SkipEmpty());
}

}  // namespace

GppcPeer::GppcPeer(const std::filesystem::path& program, const std::filesystem::path& map,
                   const Grid& grid)
    : program_(std::filesystem::absolute(program)), map_(map.filename()), grid_(grid) {
  // Entries copy paths into short buffers, and name their index after the map.
  std::filesystem::copy_file(map, folder_.path() / map_);
  std::filesystem::create_directory(folder_.path() / "index_data");
  build_seconds_ = SecondsFor([&] { Run({"-pre", map_}); });
}

double GppcPeer::index_bytes() const {
  double bytes = 0;
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(folder_.path() / "index_data")) {
    if (file.is_regular_file()) bytes += static_cast<double>(file.file_size());
  }
  return bytes;
}

void GppcPeer::Run(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), program_);
  std::vector<char*> words;
  words.reserve(arguments.size() + 1);
  for (std::string& word : arguments) words.push_back(word.data());
  words.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.path().c_str());
  pid_t child = 0;
  int status = posix_spawn(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (status == 0) waitpid(child, &status, 0);
  if (status != 0) throw std::runtime_error(arguments[0] + " " + arguments[1] + " failed");
}

std::string GppcPeer::WriteScenario(const std::vector<Trip>& trips, int passes) const {
  std::string text = "version 1\n";
  for (int pass = 0; pass < passes; ++pass) {
    for (const Trip& trip : trips) {
      const Cell from = grid_.cell(trip.start);
      const Cell to = grid_.cell(trip.goal);
      absl::StrAppendFormat(&text, "0\t%s\t%d\t%d\t%d\t%d\t%d\t%d\t%.8f\n", map_.string(),
                            grid_.width(), grid_.height(), from.x, from.y, to.x, to.y, trip.cost);
    }
  }
  return std::filesystem::path(folder_.Write("trips.scen", text)).filename();
}

Lap GppcPeer::Timed(const std::vector<Trip>& trips, bool warmed) const {
  Run({"-check", map_, WriteScenario(trips, 1)});
  const std::vector<std::string> verdicts = LinesOf(folder_.path() / "run.stdout");
  const auto valid = [](const std::string& line) { return absl::StrContains(line, " valid "); };
  if (std::cmp_not_equal(std::ranges::count_if(verdicts, valid), trips.size())) {
    throw std::runtime_error(program_.string() + " gave a path that cannot be walked");
  }
  return [this, trips, warmed] {
    constexpr size_t kLengthColumn = 4;
    constexpr size_t kNanosColumn = 6;
    Run({"-run", map_, WriteScenario(trips, warmed ? 2 : 1)});
    const std::vector<std::string> rows = LinesOf(folder_.path() / "result.csv");
    if (rows.size() <= trips.size()) throw std::runtime_error("result.csv lacks rows");
    double nanos = 0;
    for (size_t i = 0; const std::string& row : std::span(rows).last(trips.size())) {
      const std::vector<std::string> fields = absl::StrSplit(row, ',');
      CheckCost(std::stod(fields.at(kLengthColumn)), trips[i++]);
      nanos += std::stod(fields.at(kNanosColumn));
    }
    return nanos / 1000 / static_cast<double>(trips.size());
  };
}

}  // namespace waypost::bench
