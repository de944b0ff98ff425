#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "server/graph/grid/grid.h"
#include "tests/bench/race.h"
#include "tests/support/server_process.h"

namespace waypost::bench {

// An entry of the Grid-based Path Planning Competition, on one map. Such a program takes "-pre MAP"
// and "-run MAP SCENARIO" or "-check MAP SCENARIO", keeps its index in index_data, and writes its
// own time for each query to result.csv. Throws if the program fails or a path is wrong.
class GppcPeer {
 public:
  // Has it build its index. The grid must outlive it.
  GppcPeer(const std::filesystem::path& program, const std::filesystem::path& map,
           const Grid& grid);

  // Of the whole program, which also reads the map and writes the index.
  double build_seconds() const { return build_seconds_; }
  double index_bytes() const;

  // Has the competition's own validator walk the paths, and gives a lap over them. With `warmed`
  // each run takes the trips twice, and only the second time counts.
  Lap Timed(const std::vector<Trip>& trips, bool warmed) const;

 private:
  void Run(std::vector<std::string> arguments) const;
  std::string WriteScenario(const std::vector<Trip>& trips, int passes) const;

  std::filesystem::path program_;
  std::filesystem::path map_;
  const Grid& grid_;
  testing::TemporaryFolder folder_;
  double build_seconds_ = 0;
};

}  // namespace waypost::bench
