#pragma once

// Ways round the two sides of an obstacle meet behind it, and would each go on over the ground that
// the other has covered. This stops a stretch once all of it is known to be nearer by another way,
// which halves the work of a long search.
//
// Xin and Wang, "Improving Chen and Han's Algorithm on the Discrete Geodesic Problem", 2009.

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "server/graph/navmesh/patches/patched_mesh.h"
#include "server/search/navmesh/stamped_map.h"

namespace waypost {

// For each side that a search has crossed, the shortest known ways to its ends that go along it.
class SideDistances {
 public:
  // A place on a side, as a share of the side from its start, and the length of a way there.
  struct Reached {
    double share;
    double length;
  };

  // A way counts as shorter only by more than `margin`, so that rounding never stops the best one.
  explicit SideDistances(double margin) : margin_(margin) { places_.Clear(); }

  // Notes the stretch between two places. Gives false if a shorter way leads to each point of it.
  bool Admit(const PatchedMesh& mesh, SideId side, Reached right, Reached left) {
    const Flat start = mesh.start(side);
    const Flat end = mesh.end(side);
    // Twins share their ends, unless a seam leaves a gap between them.
    const SideId twin = mesh.twin(side);
    const bool by_twin = twin < side && mesh.start(twin) == end && mesh.end(twin) == start;
    uint32_t& place = places_[by_twin ? twin : side];
    if (place == StampedMap::kAbsent) {
      place = static_cast<uint32_t>(ends_.size());
      ends_.push_back({kInfinity, kInfinity});
    }
    double& to_start = ends_[place][by_twin ? 1 : 0];
    double& to_end = ends_[place][by_twin ? 0 : 1];
    const double width = Distance(start, end);
    // No way grows faster along the side than one that follows it, so the far point decides.
    if (to_start + left.share * width + margin_ < left.length ||
        to_end + (1 - right.share) * width + margin_ < right.length) {
      return false;
    }
    to_start = std::min(to_start, right.length + right.share * width);
    to_end = std::min(to_end, left.length + (1 - left.share) * width);
    return true;
  }

 private:
  double margin_;
  // By side, an index into `ends_`.
  StampedMap places_;
  std::vector<std::array<double, 2>> ends_;
};

}  // namespace waypost
