#include "server/index/tiles/gate_landmarks.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/status_macros.h"
#include "server/base/disjoint_sets.h"
#include "server/base/hot_code.h"
#include "server/base/parallel.h"
#include "server/search/best_first/open_list.h"

namespace waypost {
namespace {

// Fine enough to lose nothing that matters, and coarse enough to count across 16,000 tiles.
double UnitFor(const GateGraph& graph) {
  std::vector<double> means;
  for (const auto& table : graph.tables) {
    const std::span<const double> costs = table->costs();
    if (!costs.empty())
      means.push_back(std::accumulate(costs.begin(), costs.end(), 0.0) /
                      static_cast<double>(costs.size()));
  }
  if (means.empty()) return 1;
  std::ranges::sort(means);
  return means[means.size() / 2] / 65536;
}

// The gates of each part that arcs join.
std::vector<std::vector<uint32_t>> PartsOf(const GateGraph& graph) {
  DisjointSets sets(graph.layout->gate_count());
  for (uint32_t gate = 0; gate < sets.size(); ++gate) {
    graph.ForEachArcFrom(gate, [&](uint32_t to, double /*cost*/) { sets.Join(gate, to); });
  }
  absl::flat_hash_map<uint32_t, size_t> numbers;
  std::vector<std::vector<uint32_t>> parts;
  for (uint32_t gate = 0; const uint32_t root : std::move(sets).Roots()) {
    if (graph.view->CanStandOn(graph.NodeOf(gate))) {
      const auto [entry, is_new] = numbers.try_emplace(root, parts.size());
      (is_new ? parts.emplace_back() : parts[entry->second]).push_back(gate);
    }
    ++gate;
  }
  return parts;
}

// The gate nearest the place that is `share` of the way round the box of them all.
uint32_t GateOnEdge(const TileLayout& layout, std::span<const uint32_t> gates, double share) {
  Box box;
  const auto point = [&](uint32_t gate) {
    return Point{1.0 * layout.cell(gate).x, 1.0 * layout.cell(gate).y};
  };
  for (const uint32_t gate : gates) box.Add(point(gate));
  const double width = box.max.x - box.min.x;
  const double height = box.max.y - box.min.y;
  const double along = 2 * share * (width + height);
  const Point aim{
      box.min.x + std::min(along, width) - std::clamp(along - width - height, 0.0, width),
      box.min.y + std::clamp(along - width, 0.0, height) -
          std::max(along - 2 * width - height, 0.0)};
  return *std::ranges::min_element(gates, {},
                                   [&](uint32_t gate) { return Distance(point(gate), aim); });
}

}  // namespace

// The arcs from each gate, or into it, side by side and in units. Many searches read them.
class GateLandmarks::Arcs {
 public:
  Arcs(const GateLandmarks& landmarks, const GateGraph& graph, bool forward) {
    size_t count = 0;
    for (const auto& table : graph.tables) count += table->costs().size();
    ReserveHot(arcs_, count);
    const auto add = [&](uint32_t other, double cost) {
      arcs_.push_back({other, landmarks.Units(cost)});
    };
    for (uint32_t gate = 0; gate < graph.layout->gate_count(); ++gate) {
      forward ? graph.ForEachArcFrom(gate, add) : graph.ForEachArcInto(gate, add);
      firsts_.push_back(arcs_.size());
    }
  }

  size_t bytes() const { return HeapBytes(firsts_, arcs_); }

  // By gate, the cost from or to the nearest source.
  std::vector<int32_t> CostsOf(std::span<const uint32_t> sources) const {
    std::vector<int32_t> costs(firsts_.size() - 1, kMost);
    OpenList open;
    for (const uint32_t gate : sources) open.Push(gate, costs[gate] = 0);
    while (!open.empty()) {
      const uint32_t gate = open.Pop();
      const int32_t own = costs[gate];
      if (own < open.last_key()) continue;
      for (const auto [other, units] :
           std::span(arcs_.data() + firsts_[gate], arcs_.data() + firsts_[gate + 1])) {
        if (own + units >= costs[other]) continue;
        __builtin_prefetch(arcs_.data() + firsts_[other]);
        open.Push(other, costs[other] = own + units);
      }
    }
    return costs;
  }

 private:
  struct Arc {
    uint32_t other;
    int32_t units;
  };

  std::vector<size_t> firsts_{0};
  std::vector<Arc> arcs_;
};

absl::StatusOr<GateLandmarks> GateLandmarks::Build(const GateGraph& graph,
                                                   const BuildControl& control) {
  GateLandmarks landmarks;
  landmarks.unit_ = UnitFor(graph);
  landmarks.Allocate(graph.layout->gate_count());
  const std::vector<std::vector<uint32_t>> parts = PartsOf(graph);
  size_t bytes = landmarks.bytes();
  for (const auto& table : graph.tables) bytes += table->bytes();
  for (const bool forward : {true, false}) {
    const Arcs arcs(landmarks, graph, forward);
    RETURN_IF_ERROR(control.Fits("tiles", bytes + arcs.bytes()));
    RETURN_IF_ERROR(ParallelFor(kHalf, [&](size_t index) {
      // The two kinds take turns round the edge.
      const double share = static_cast<double>(2 * index + (forward ? 0 : 1)) / kCount;
      std::vector<uint32_t> sources;
      sources.reserve(parts.size());
      for (const std::vector<uint32_t>& part : parts)
        sources.push_back(GateOnEdge(*graph.layout, part, share));
      for (uint32_t gate = 0; const int32_t cost : arcs.CostsOf(sources)) {
        Potentials& potentials = landmarks.pages_.Write(gate / kInPage)[gate % kInPage];
        potentials[forward ? index : kHalf + index] = forward ? cost : -cost;
        ++gate;
      }
      return control.StillWanted();
    }));
  }
  return landmarks;
}

bool GateLandmarks::Lower(const GateGraph& graph, std::span<const uint32_t> tiles, int64_t& work) {
  std::vector<uint32_t> sources;
  for (const uint32_t tile : tiles) {
    for (const uint32_t gate : graph.layout->GatesOf(tile)) {
      sources.push_back(gate);
      if (!graph.view->has_links()) continue;
      // A link whose end has opened starts in another tile.
      const auto add = [&](uint32_t other, double /*cost*/) {
        if (!graph.layout->BoxOf(tile).Contains(graph.layout->cell(other)))
          sources.push_back(other);
      };
      graph.ForEachArcFrom(gate, add);
      graph.ForEachArcInto(gate, add);
    }
  }
  return RunHot([&] {
    return LowerHalf<true>(graph, sources, work) && LowerHalf<false>(graph, sources, work);
  });
}

// All the landmarks' savings spread from the same place, along much the same ways. So they spread
// together, in order of the cost from there at which the first came to each gate. One that comes
// later soon catches up.
template <bool kForward>
bool GateLandmarks::LowerHalf(const GateGraph& graph, std::span<const uint32_t> sources,
                              int64_t& work) {
  constexpr size_t kFirst = kForward ? 0 : kHalf;
  struct Visit {
    float order = -1;
    bool due = false;
  };
  std::vector<Visit> visits(graph.layout->gate_count());
  OpenList open;
  const auto make_due = [&](uint32_t gate, double order) {
    Visit& visit = visits[gate];
    if (visit.order < 0) visit.order = static_cast<float>(order);
    if (!std::exchange(visit.due, true)) open.Push(gate, visit.order);
  };
  for (const uint32_t gate : sources) make_due(gate, 0);
  while (!open.empty() && work >= 0) {
    const uint32_t gate = open.Pop();
    visits[gate].due = false;
    std::array<int32_t, kHalf> own;
    std::copy_n(of(gate).begin() + kFirst, kHalf, own.begin());
    const auto relax = [&](uint32_t other, double cost) {
      const int32_t units = Units(cost);
      const int32_t* known = of(other).data() + kFirst;
      int32_t rise = 0;
      for (size_t i = 0; i < kHalf; ++i)
        rise = std::max(rise, kForward ? known[i] - own[i] : own[i] - known[i]);
      work -= 2;
      if (rise <= units) return;
      int32_t* lowered = pages_.Write(other / kInPage)[other % kInPage].data() + kFirst;
      for (size_t i = 0; i < kHalf; ++i) {
        lowered[i] =
            kForward ? std::min(lowered[i], own[i] + units) : std::max(lowered[i], own[i] - units);
      }
      make_due(other, static_cast<double>(visits[gate].order) + units);
    };
    kForward ? graph.ForEachArcFrom(gate, relax) : graph.ForEachArcInto(gate, relax);
  }
  return work >= 0;
}

}  // namespace waypost
