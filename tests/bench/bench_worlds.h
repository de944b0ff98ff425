// The real and generated worlds that the `worlds` races run on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/bench/verdicts.h"
#include "tests/support/navmesh/tiled_world.h"

namespace waypost::bench {

// `pick` alone, or the usual four if it is empty.
std::vector<std::string> WorldNames(const std::string& pick);

// A name is "generated", the number of a map in the folder that WAYPOST_MMAPS names, or a zone of
// the public data. Without that variable a map is skipped, with a message.
std::optional<testing::TiledWorld> OpenWorld(const std::string& name);

// Uploads the world to a real server with default flags, and prints its time and memory. `trip` is
// the first that it is asked.
void WeighWorld(const std::string& name, const testing::TiledWorld& world,
                const testing::WorldTrip& trip, Verdicts& verdicts);

}  // namespace waypost::bench
