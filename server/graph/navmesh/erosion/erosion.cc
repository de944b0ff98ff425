#include "server/graph/navmesh/erosion/erosion.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/erosion/erosion_cache.h"

namespace waypost {
namespace {

// In radii: no wall that is farther from a polygon has any say in its patch.
constexpr double kWallInfluence = 2;
// In radii: how far the end of a link is moved, to where the agent fits.
constexpr double kLinkEndReach = 2;

// The patches of one version.
class ErodedPatches final : public LazyPatches {
 public:
  ErodedPatches(std::shared_ptr<ErosionCache> cache, Navmesh graph)
      : cache_(std::move(cache)),
        graph_(std::move(graph)),
        marked_(graph_.mesh().polygon_count() / 64 + 1, 0) {}

  static const ErodedPatches& Of(const Navmesh& eroded) {
    return static_cast<const ErodedPatches&>(*eroded.patched().lazy_patches());
  }

  const PatchedMesh& below() const override { return graph_.patched(); }
  const Patch* Get(PolygonId origin) const override {
    ErosionCache::OwnCell* own = OwnCellOf(origin);
    const Patch* patch = Known(origin, own);
    if (patch == nullptr) {
      patch = cache_->Make(graph_, origin, own, [this](PolygonId other) {
        const ErosionCache::OwnCell* cell = OwnCellOf(other);
        return cell == nullptr ? 0 : cell->serial;
      });
    }
    return patch == ErosionCache::Unchanged() ? nullptr : patch;
  }
  const Patch* Peek(PolygonId origin) const override {
    const Patch* patch = Known(origin, OwnCellOf(origin));
    return patch == ErosionCache::Unchanged() ? nullptr : patch;
  }
  size_t bytes() const override { return cache_->bytes() + own_.bytes(); }

  const ErosionCache& cache() const { return *cache_; }
  const Navmesh& graph() const { return graph_; }
  const SharedArray<uint64_t>& marked() const { return marked_; }
  template <typename Visit>
  void ForEachDifference(const ErodedPatches& other, Visit visit) const {
    own_.ForEachDifference(other.own_, visit);
  }

  // Moves on to another version. Gives the bounds of the polygons that get new cells.
  FlatBox Become(Navmesh graph) {
    const Navmesh before = std::exchange(graph_, std::move(graph));
    // By polygon, how many more edits are near it.
    absl::flat_hash_map<PolygonId, int> changes;
    graph_.ForEachChangedPolygon(before, [&](PolygonId polygon) {
      const Influence was = InfluenceOf(cache_->reference(), before, polygon);
      const Influence is = InfluenceOf(cache_->reference(), graph_, polygon);
      const Influence step = InfluenceOf(before, graph_, polygon);
      if (step == Influence::kNone) return;
      changes[polygon] += (is != Influence::kNone ? 1 : 0) - (was != Influence::kNone ? 1 : 0);
      if (step != Influence::kAround) return;
      const int change = (is == Influence::kAround ? 1 : 0) - (was == Influence::kAround ? 1 : 0);
      for (const PolygonId near : Around(polygon)) changes[near] += change;
    });
    FlatBox bounds;
    for (const auto& [polygon, change] : changes) {
      const Own* known = own_.Find(polygon);
      const int count = (known == nullptr ? 0 : known->edits_near) + change;
      const uint64_t bit = uint64_t{1} << (polygon % 64);
      marked_.Set(polygon / 64, (marked_[polygon / 64] & ~bit) | (count > 0 ? bit : 0));
      count > 0 ? own_.Set(polygon, {count, cache_->NewCell()}) : own_.Erase(polygon);
      for (const SideId id : graph_.mesh().outline(polygon)) bounds.Add(graph_.mesh().start(id).at);
    }
    if (own_.empty()) marked_ = {graph_.mesh().polygon_count() / 64 + 1, 0};
    return bounds;
  }

  bool CanUse(const Navmesh& graph, PolygonId polygon) const {
    return polygon != kNoNode && UnitCostOf(cache_->mobility(), graph.state(polygon)) != kInfinity;
  }

 private:
  // Whose patches a difference in one polygon changes.
  enum class Influence : uint8_t { kNone, kOwn, kAround };
  struct Own {
    int edits_near = 0;
    std::shared_ptr<ErosionCache::OwnCell> cell;

    bool operator==(const Own&) const = default;
  };

  ErosionCache::OwnCell* OwnCellOf(PolygonId origin) const {
    const bool marked = ((marked_[origin / 64] >> (origin % 64)) & 1) != 0;
    return marked ? own_.Find(origin)->cell.get() : nullptr;
  }
  const Patch* Known(PolygonId origin, const ErosionCache::OwnCell* own) const {
    return own != nullptr ? own->patch.load(std::memory_order_acquire) : cache_->Shared(origin);
  }

  Influence InfluenceOf(const Navmesh& a, const Navmesh& b, PolygonId polygon) const {
    if (a.patched().PatchOf(polygon) != b.patched().PatchOf(polygon) ||
        CanUse(a, polygon) != CanUse(b, polygon)) {
      return Influence::kAround;
    }
    return a.state(polygon) != b.state(polygon) ? Influence::kOwn : Influence::kNone;
  }

  // Those that a wall of the polygon can reach, on any floor, and the neighbours that they fit.
  absl::flat_hash_set<PolygonId> Around(PolygonId polygon) const {
    const Mesh& mesh = graph_.mesh();
    FlatBox bounds;
    for (const SideId id : mesh.outline(polygon)) bounds.Add(mesh.start(id).at);
    bounds = bounds.Grown(kWallInfluence * cache_->radius() + mesh.typical_length() / 8 +
                          2 * mesh.content().weld_distance);
    absl::flat_hash_set<PolygonId> around;
    mesh.ForEachNear({bounds.min, -2 * kMaxMagnitude}, {bounds.max, 2 * kMaxMagnitude},
                     [&](PolygonId near) {
                       if (mesh.island(near) != mesh.island(polygon)) return;
                       around.insert(near);
                       for (const SideId id : mesh.sides(near)) around.insert(mesh.neighbour(id));
                     });
    around.erase(kNoNode);
    return around;
  }

  std::shared_ptr<ErosionCache> cache_;
  Navmesh graph_;
  // For the polygons near a difference from the cache's reference.
  SharedMap<PolygonId, Own> own_;
  SharedArray<uint64_t> marked_;
};

// The nearest place where the agent fits, on ground that a short walk leads to.
std::optional<MeshPoint> PlaceThatFits(const ErodedPatches& patches, const PatchedMesh& eroded,
                                       PolygonId polygon, const Spot& spot) {
  const PatchedMesh& below = patches.below();
  if (!patches.CanUse(patches.graph(), polygon)) return std::nullopt;
  double range = kLinkEndReach * patches.cache().radius();
  std::optional<MeshPoint> best;
  std::vector<PolygonId> reached{polygon};
  for (size_t done = 0; done < reached.size() && range > 0;) {
    const PolygonId here = reached[done++];
    const Patch* patch = patches.Get(below.origin(here));
    const std::optional<MeshPlace> place =
        patch == nullptr
            ? MeshPlace{here, below.Clamp(here, spot.at).at}
            : eroded.NearestPiece(*patch, spot.at, [&](PolygonId piece) {
                const Flat centre = eroded.Centre(piece);
                return !below.is_piece(here) || SamePlace(below.Clamp(here, centre).at, centre);
              });
    if (place && Distance(place->at, spot.at) <= range) {
      range = Distance(place->at, spot.at);
      best = {place->polygon, range == 0 ? spot : Spot{place->at, below.Height(here, place->at)}};
    }
    for (const SideId id : below.sides(here)) {
      const Flat a = below.start(id);
      const Flat b = below.end(id);
      const PolygonId next = below.neighbour(id);
      if (Distance(spot.at, Between(a, b, NearestShare(a, b, spot.at))) < range &&
          patches.CanUse(patches.graph(), next) &&
          std::ranges::find(reached, next) == reached.end()) {
        reached.push_back(next);
      }
    }
  }
  return best;
}

void FitLink(const ErodedPatches& patches, uint32_t id, PatchedMesh& eroded) {
  Mesh::Link link = patches.below().links()[id];
  const auto from = PlaceThatFits(patches, eroded, link.edge.from, link.start);
  const auto to = PlaceThatFits(patches, eroded, link.edge.to, link.end);
  if (!from || !to) return eroded.mutable_links().Set(id, LinkSet::Absent(), {});
  link.edge.from = from->polygon;
  link.edge.to = to->polygon;
  link.edge.cost += Distance(std::exchange(link.start, from->spot), from->spot) +
                    Distance(std::exchange(link.end, to->spot), to->spot);
  eroded.mutable_links().Set(id, link, {eroded.origin(from->polygon), eroded.origin(to->polygon)});
}

// Fits the links for which `due` holds anew.
Navmesh Assemble(const std::shared_ptr<const ErodedPatches>& patches, const LinkSet& links,
                 absl::FunctionRef<bool(uint32_t)> due) {
  PatchedMesh eroded(patches, patches->cache().pool(), patches->marked(), links);
  for (uint32_t id = 0; id < std::max(links.limit(), patches->below().links().limit()); ++id) {
    if (due(id)) FitLink(*patches, id, eroded);
  }
  return patches->graph().With(std::move(eroded));
}

}  // namespace

Navmesh Erode(const Navmesh& graph, const Agent& agent) {
  const std::shared_ptr<ErosionCache> cache = graph.erosion_caches().For(graph, agent);
  const auto patches = std::make_shared<ErodedPatches>(cache, cache->reference());
  patches->Become(graph);
  return Assemble(patches, LinkSet(graph.mesh()), [](uint32_t /*id*/) { return true; });
}

Navmesh ErodeLike(const Navmesh& graph, const Navmesh& relative) {
  const auto patches = std::make_shared<ErodedPatches>(ErodedPatches::Of(relative));
  const FlatBox changed = patches->Become(graph).Grown(kLinkEndReach * patches->cache().radius());
  const LinkSet& before = ErodedPatches::Of(relative).below().links();
  return Assemble(patches, relative.patched().links(), [&](uint32_t id) {
    const Mesh::Link& link = graph.patched().links()[id];
    return link != before[id] || changed.Meets({link.start.at, link.start.at}) ||
           changed.Meets({link.end.at, link.end.at});
  });
}

void ForEachErodedApart(const Navmesh& a, const Navmesh& b,
                        absl::FunctionRef<void(PolygonId)> visit) {
  ErodedPatches::Of(a).ForEachDifference(ErodedPatches::Of(b), visit);
}

}  // namespace waypost
