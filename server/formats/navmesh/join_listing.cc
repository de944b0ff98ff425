#include "server/formats/navmesh/join_listing.h"

#include <tuple>
#include <vector>

#include "absl/container/flat_hash_set.h"

namespace waypost::formats {
namespace {

// The side of the outline that a side is, or lies on.
SideId OutlineSideOf(const Mesh& mesh, SideId id) {
  const Mesh::Side& side = mesh.side(id);
  if (side.branch == 0) return id;
  // The outline of a polygon without area passes the same place twice.
  const bool against = side.folds != 0 && side.polygon > mesh.neighbour(id);
  const Spot first = against ? mesh.end(id) : mesh.start(id);
  const Spot last = against ? mesh.start(id) : mesh.end(id);
  const auto misfit = [&](SideId other) {
    if (mesh.side(other).forks == 0) return std::tuple(true, kInfinity);
    const Spot from = mesh.start(other);
    const Spot to = mesh.end(other);
    if (from == first && to == last) return std::tuple(false, -1.0);
    const auto gap = [&](const Spot& spot) {
      return Distance(spot, Between(from, to, NearestShare(from.at, to.at, spot.at)));
    };
    return std::tuple(Dot(to.at - from.at, last.at - first.at) < 0, gap(first) + gap(last));
  };
  return std::ranges::min(mesh.outline(side.polygon), {}, misfit);
}

MeshJoin JoinAcross(const Mesh& mesh, SideId id) {
  const PolygonId polygon = mesh.side(id).polygon;
  const PolygonId other = mesh.neighbour(id);
  return {polygon, OutlineSideOf(mesh, id) - mesh.first_side(polygon), other,
          OutlineSideOf(mesh, mesh.side(id).twin) - mesh.first_side(other)};
}

}  // namespace

bool ListJoins(const Mesh& mesh, absl::FunctionRef<bool(const MeshJoin&)> visit) {
  const auto is_branch = [&mesh](SideId id) { return id != kNoSide && mesh.side(id).branch != 0; };
  std::vector<SideId> branches;
  for (SideId id = 0; id < mesh.side_count(); ++id) {
    const SideId twin = mesh.side(id).twin;
    if (is_branch(id)) {
      branches.push_back(id);
    } else if (twin != kNoSide && twin > id && !is_branch(twin) && !visit(JoinAcross(mesh, id))) {
      return false;
    }
  }
  // A join makes a branch only where the outline is taken, so the join that takes it goes first.
  absl::flat_hash_set<SideId> listed;
  std::vector<SideId> chain;
  for (SideId id : branches) {
    if (is_branch(mesh.side(id).twin)) continue;
    for (; is_branch(id) && listed.insert(id).second;
         id = mesh.side(OutlineSideOf(mesh, id)).twin) {
      chain.push_back(id);
    }
    for (; !chain.empty(); chain.pop_back()) {
      if (!visit(JoinAcross(mesh, chain.back()))) return false;
    }
  }
  for (const SideId id : branches) {
    const SideId twin = mesh.side(id).twin;
    if (is_branch(twin) && twin > id && !visit(JoinAcross(mesh, id))) return false;
  }
  return true;
}

}  // namespace waypost::formats
