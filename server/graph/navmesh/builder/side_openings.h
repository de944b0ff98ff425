#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/builder/mesh_draft.h"

namespace waypost {

// The stretches that a draft's joins open in its sides.
//
// The first join to reach a stretch takes the outline there, and each later one gets a branch. A
// join is cut wherever an outline opening of either side ends, so that a branch lies on only one
// side of the finished outline. A fold is a branch at both ends.
class SideOpenings {
 public:
  struct Opening {
    SideId side = kNoSide;
    bool folds = false;
    SideStretch stretch;
  };
  // Indexes of openings.
  struct OfSide {
    absl::InlinedVector<uint32_t, 4> outline;  // In order along the side as listed.
    absl::InlinedVector<uint32_t, 4> branches;
  };

  // Takes the draft's joins, and those of its twins that fork or fold. Afterwards `forks` marks
  // the sides to look up here, and they have no twin. Fails if a side gets too many openings.
  static absl::StatusOr<SideOpenings> Cut(MeshDraft& draft, const std::vector<bool>& reversed,
                                          const GraphLimits& limits);

  // Openings 2i and 2i + 1 face each other.
  const std::vector<Opening>& all() const { return openings_; }
  const OfSide& of(SideId side) const { return by_side_.at(side); }

 private:
  // Where a join is cut, as shares of its two sides.
  struct Cutpoint {
    double on_a = 0;
    double on_b = 0;
  };

  // The ends of a side's outline openings within a stretch, after the stretch's own ends have moved
  // to any that are within `slack`. They start and end with those.
  std::vector<double> Boundaries(const OfSide& side, SideStretch stretch, double slack) const;
  std::vector<Cutpoint> Cutpoints(const MeshDraft& draft, const SideJoin& join) const;
  bool IsTaken(const OfSide& side, SideStretch stretch) const;
  absl::Status Add(const MeshDraft& draft, const SideJoin& join, bool folds);
  absl::Status Open(const MeshDraft& draft, const Opening& opening, bool branch);

  std::vector<Opening> openings_;
  absl::flat_hash_map<SideId, OfSide> by_side_;
};

}  // namespace waypost
