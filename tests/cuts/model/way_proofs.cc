#include "tests/cuts/model/way_proofs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <queue>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "tests/support/navmesh/mesh_walk.h"

namespace waypost::testing {
namespace {

// The margin round a corner is a polygon, which reaches past the radius.
double RoomToSpare(const Scene& scene) { return 1.09 * scene.radius + 1e-3; }

class Chains {
 public:
  Chains(std::vector<Ring> blobs, double diameter) : count_(blobs.size()) {
    std::vector<Flat> middles;
    std::vector<double> reaches;
    for (const Ring& blob : blobs) {
      Flat& middle = middles.emplace_back();
      for (const Flat corner : blob)
        middle = middle + corner * (1 / static_cast<double>(blob.size()));
      double& reach = reaches.emplace_back();
      for (const Flat corner : blob) reach = std::max(reach, Distance(corner, middle));
    }
    const double closed = diameter + 1e-4;
    for (size_t a = 0; a < count_; ++a) {
      for (size_t b = 0; b < a; ++b) {
        if (Distance(middles[a], middles[b]) > reaches[a] + reaches[b] + closed) continue;
        const Approach near = Nearest(blobs[a], blobs[b]);
        if (near.gap > closed) continue;
        joints_.push_back({a, b, {middles[a], near.on_first, near.on_second, middles[b]}});
      }
    }
  }

  bool Parts(Flat from, Flat to) const {
    // By blob: another of its group, and whether a chain between the two crosses oddly.
    std::vector<std::pair<size_t, bool>> parents;
    for (size_t blob = 0; blob < count_; ++blob) parents.emplace_back(blob, false);
    const auto root = [&parents](size_t blob, bool& odd) {
      for (; parents[blob].first != blob; blob = parents[blob].first) odd ^= parents[blob].second;
      return blob;
    };
    for (const auto& [a, b, line] : joints_) {
      bool odd = false;
      for (size_t i = 1; i < line.size(); ++i) {
        odd ^= (Turn(from, to, line[i - 1]) > 0) != (Turn(from, to, line[i]) > 0) &&
               (Turn(line[i - 1], line[i], from) > 0) != (Turn(line[i - 1], line[i], to) > 0);
      }
      const size_t first = root(a, odd);
      const size_t second = root(b, odd);
      if (first == second && odd) return true;
      if (first != second) parents[first] = {second, odd};
    }
    return false;
  }

 private:
  struct Joint {
    size_t a = 0;
    size_t b = 0;
    std::array<Flat, 4> line;
  };

  size_t count_;
  std::vector<Joint> joints_;
};

class Lattice {
 public:
  using Node = std::tuple<PolygonId, int, int>;

  Lattice(CutOracle& oracle, const Scene& scene)
      : oracle_(oracle), scene_(scene), room_(std::hypot(scene.radius + 0.02, kStep / 2)) {}

  static Flat At(const Node& node) {
    return {std::get<1>(node) * kStep, std::get<2>(node) * kStep};
  }

  std::optional<Node> NodeNear(const Spot& spot) {
    if (!oracle_.HasRoom(scene_, spot, std::max(room_, RoomToSpare(scene_)))) return std::nullopt;
    return Step(oracle_.Under(spot, 0.01)[0], spot.at,
                static_cast<int>(std::lround(spot.at.x / kStep)),
                static_cast<int>(std::lround(spot.at.y / kStep)));
  }

  std::optional<Node> Step(PolygonId polygon, Flat from, int x, int y) {
    const Flat to = At({polygon, x, y});
    const MeshOracle& ground = oracle_.ground();
    if (!PolygonHolds(ground.mesh(), polygon, to, 0)) {
      const MeshWalk walk = WalkLine(ground, {&polygon, 1}, from, {to, 0}, 1e-6,
                                     [&](PolygonId next) { return ground.CanUse(next); });
      const auto end = std::ranges::find(walk.stretches, 1.0, &MeshWalk::Stretch::to);
      if (end == walk.stretches.end()) return std::nullopt;
      polygon = end->polygon;
    }
    const auto [entry, fresh] = roomy_.try_emplace(Node{polygon, x, y});
    if (fresh) entry->second = oracle_.HasRoom(scene_, polygon, to, room_);
    return entry->second ? std::optional(entry->first) : std::nullopt;
  }

 private:
  static constexpr double kStep = 0.4;

  CutOracle& oracle_;
  const Scene& scene_;
  const double room_;
  absl::flat_hash_map<Node, bool> roomy_;
};

// A search from one end, which makes for the other.
struct Front {
  void Add(const Lattice::Node& node) {
    if (seen.insert(node).second) waiting.emplace(-Distance(Lattice::At(node), aim), node);
  }

  Flat aim;
  absl::flat_hash_set<Lattice::Node> seen = {};
  std::priority_queue<std::pair<double, Lattice::Node>> waiting = {};
};

// Whether the polygons alone, with every link, lead there.
bool PolygonsJoin(CutOracle& oracle, const Scene& scene, PolygonId from, PolygonId to) {
  std::vector<std::vector<bool>> floods{oracle.ground().Flood(from)};
  const auto reached = [&](PolygonId polygon) {
    return std::ranges::any_of(floods, [&](const auto& flood) { return flood[polygon]; });
  };
  for (size_t done = 0; done < floods.size(); ++done) {
    for (const ModelLink& link : scene.links) {
      if (std::ranges::none_of(oracle.Under(link.from, 0.01), reached)) continue;
      for (const PolygonId end : oracle.Under(link.to, 0.01)) {
        if (!reached(end)) floods.push_back(oracle.ground().Flood(end));
      }
    }
  }
  return reached(to);
}

}  // namespace

bool NoChainParts(CutOracle& oracle, const Scene& scene, std::span<const Ring> walls,
                  const Spot& from, const Spot& to) {
  const auto roomy = [&](const Spot& spot) {
    return oracle.HasRoom(scene, spot, RoomToSpare(scene));
  };
  if (!roomy(from) || !roomy(to)) return false;
  std::vector<Ring> blobs(walls.begin(), walls.end());
  for (const SolidRef& solid : scene.solids) {
    for (const Slab& slab : solid->outer) {
      if (slab.low <= from.height && from.height <= slab.high) blobs.push_back(slab.ring);
    }
  }
  const Chains chains(std::move(blobs), 2 * scene.radius);
  std::vector<ModelLink> links = scene.links;
  std::erase_if(links, [&](const ModelLink& link) { return !roomy(link.from) || !roomy(link.to); });
  std::vector<Flat> reached{from.at};
  for (size_t done = 0; done < reached.size(); ++done) {
    if (!chains.Parts(reached[done], to.at)) return true;
    std::erase_if(links, [&](const ModelLink& link) {
      if (chains.Parts(reached[done], link.from.at)) return false;
      reached.push_back(link.to.at);
      return true;
    });
  }
  return false;
}

bool LatticeJoins(CutOracle& oracle, const Scene& scene, const Spot& from, const Spot& to) {
  Lattice lattice(oracle, scene);
  const auto start = lattice.NodeNear(from);
  const auto goal = lattice.NodeNear(to);
  if (!start || !goal || !PolygonsJoin(oracle, scene, std::get<0>(*start), std::get<0>(*goal))) {
    return false;
  }
  std::vector<std::array<Lattice::Node, 2>> links;
  for (const ModelLink& link : scene.links) {
    const auto first = lattice.NodeNear(link.from);
    const auto last = lattice.NodeNear(link.to);
    if (first && last) links.push_back({*first, *last});
  }
  // They take turns, so the work follows the smaller side.
  std::array<Front, 2> fronts{Front{to.at}, Front{from.at}};
  fronts[0].Add(*start);
  fronts[1].Add(*goal);
  for (size_t turn = 0; !fronts[turn].waiting.empty(); turn = 1 - turn) {
    Front& front = fronts[turn];
    const Lattice::Node here = front.waiting.top().second;
    front.waiting.pop();
    if (fronts[1 - turn].seen.contains(here)) return true;
    const auto [polygon, x, y] = here;
    for (const auto& [dx, dy] : {std::pair{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
      if (const auto next = lattice.Step(polygon, Lattice::At(here), x + dx, y + dy)) {
        front.Add(*next);
      }
    }
    for (const auto& ends : links) {
      if (ends[turn] == here) front.Add(ends[1 - turn]);
    }
  }
  return false;
}

}  // namespace waypost::testing
