#include "tests/bench/bench_worlds.h"

#include <algorithm>
#include <cstdlib>

#include "absl/strings/ascii.h"
#include "tests/bench/track.h"
#include "tests/support/navmesh/generated_world.h"

namespace waypost::bench {

std::vector<std::string> WorldNames(const std::string& pick) {
  if (!pick.empty()) return {pick};
  return {"000", "030", "East_Ronfaure", "generated"};
}

std::optional<testing::TiledWorld> OpenWorld(const std::string& name) {
  using testing::TiledWorld;
  if (name == "generated") return TiledWorld::OfSet(testing::GenerateWorld(1, 1536));
  if (!std::ranges::all_of(name, absl::ascii_isdigit)) {
    return TiledWorld::OfSet(testing::SplitDetourSet(ReadData("zones/" + name + ".nav")));
  }
  const char* folder = std::getenv("WAYPOST_MMAPS");  // NOLINT(concurrency-mt-unsafe)
  if (folder != nullptr && *folder != '\0') return TiledWorld::OfMmoMap(folder, name);
  absl::PrintF("Map %s is skipped: set WAYPOST_MMAPS to a folder of old CMaNGOS tiles.\n\n", name);
  return std::nullopt;
}

}  // namespace waypost::bench
