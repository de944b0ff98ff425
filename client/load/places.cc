#include "client/load/places.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/sdk/shut_edges.h"
#include "waypost/edits.h"
#include "waypost/grid_reader.h"

namespace waypost::load {
namespace {

// A place is a cell's id. Queries give its position, as a shard would.
class GridPlaces final : public Places {
 public:
  explicit GridPlaces(v1::Graph graph) : graph_(std::move(graph)), reader_(graph_) {
    // A reservoir sample bounds the memory taken for a huge grid.
    constexpr size_t kMaxCells = size_t{1} << 20;
    Random random;  // Every run must pick the same cells.
    uint64_t seen = 0;
    for (int y = 0; y < reader_.height(); ++y) {
      for (int x = 0; x < reader_.width(); ++x) {
        if (!reader_.IsWalkable(x, y)) continue;
        if (++seen <= kMaxCells) {
          cells_.push_back(PlaceOf(x, y));
        } else if (const uint64_t slot = Below(seen, random); slot < kMaxCells) {
          cells_[slot] = PlaceOf(x, y);
        }
      }
    }
  }

  Place Any(Random& random) const override { return cells_[Below(cells_.size(), random)]; }

  Place Near(Place start, Random& random) const override {
    constexpr int kLegs = 4;
    constexpr uint64_t kLongestLeg = 12;
    auto [x, y] = CellOf(start);
    for (int leg = 0; leg < kLegs; ++leg) {
      const int sign = Below(2, random) == 0 ? 1 : -1;
      const int dx = leg % 2 == 0 ? sign : 0;
      const int dy = sign - dx;
      for (uint64_t left = 1 + Below(kLongestLeg, random);
           left > 0 && reader_.IsWalkable(x + dx, y + dy); --left) {
        x += dx;
        y += dy;
      }
    }
    return PlaceOf(x, y);
  }

  Place Beside(Place start, Random& random) const override {
    auto [x, y] = CellOf(start);
    const uint64_t way = Below(4, random);
    (way < 2 ? x : y) += way % 2 == 0 ? 1 : -1;
    return reader_.IsWalkable(x, y) ? PlaceOf(x, y) : start;
  }

  v1::Door AnyDoor(Random& random) const override {
    constexpr int kSide = 3;
    const auto [x, y] = CellOf(Any(random));
    v1::Door door;
    *door.add_cells() = edits::Cells(static_cast<uint32_t>(x), static_cast<uint32_t>(y),
                                     static_cast<uint32_t>(std::min(kSide, reader_.width() - x)),
                                     static_cast<uint32_t>(std::min(kSide, reader_.height() - y)));
    return door;
  }

  std::optional<Place> Find(const v1::PathPoint& point) const override {
    const v1::Point cell = CellCoordinates(reader_.grid(), point.x(), point.y());
    return PlaceOf(static_cast<int>(std::lround(cell.x())),
                   static_cast<int>(std::lround(cell.y())));
  }

  void Locate(Place place, v1::Location& location) const override {
    const auto [x, y] = CellOf(place);
    *location.mutable_position() = CellPosition(reader_.grid(), x, y);
  }

 private:
  bool empty() const override { return cells_.empty(); }
  Place PlaceOf(int x, int y) const {
    return static_cast<Place>(y) * reader_.grid().width() + static_cast<Place>(x);
  }
  std::pair<int, int> CellOf(Place place) const {
    return {static_cast<int>(place % reader_.grid().width()),
            static_cast<int>(place / reader_.grid().width())};
  }

  const v1::Graph graph_;
  const GridReader reader_;
  std::vector<Place> cells_;
};

// A place is an index into the nodes that a usable edge touches. Queries give the node's id, which
// needs no positions.
class WaypointPlaces final : public Places {
 public:
  explicit WaypointPlaces(const v1::Graph& graph) {
    std::bitset<256> needs_ability;
    for (const v1::AreaType& type : graph.area_types()) {
      needs_ability.set(type.id(), type.needs() != 0);
    }
    const sdk::ShutEdges shut(graph);
    const auto place_of = [&](uint64_t id) {
      const auto [entry, added] = places_.try_emplace(id, static_cast<uint32_t>(ids_.size()));
      if (added) ids_.push_back(id);
      return entry->second;
    };
    for (const v1::Edge& edge : graph.waypoints().edges()) {
      if (edge.needs() != 0 || needs_ability.test(edge.area()) || shut.Contains(edge)) continue;
      const uint32_t from = place_of(edge.from());
      const uint32_t to = place_of(edge.to());
      moves_.emplace_back(from, to);
      if (edge.two_way()) moves_.emplace_back(to, from);
    }
    std::sort(moves_.begin(), moves_.end());
    first_move_.resize(ids_.size() + 1);
    for (const auto& [from, to] : moves_) ++first_move_[from + 1];
    std::partial_sum(first_move_.begin(), first_move_.end(), first_move_.begin());
  }

  Place Any(Random& random) const override { return Below(ids_.size(), random); }

  Place Near(Place start, Random& random) const override {
    constexpr int kSteps = 15;
    Place place = start;
    for (int step = 0; step < kSteps; ++step) place = Beside(place, random);
    return place;
  }

  Place Beside(Place start, Random& random) const override {
    const size_t choices = first_move_[start + 1] - first_move_[start];
    return choices == 0 ? start : moves_[first_move_[start] + Below(choices, random)].second;
  }

  v1::Door AnyDoor(Random& random) const override {
    const auto [from, to] = moves_[Below(moves_.size(), random)];
    v1::Door door;
    *door.add_edges() = edits::Between(ids_[from], ids_[to]);
    return door;
  }

  std::optional<Place> Find(const v1::PathPoint& point) const override {
    const auto entry = places_.find(point.node());
    return entry == places_.end() ? std::nullopt : std::optional<Place>(entry->second);
  }

  void Locate(Place place, v1::Location& location) const override {
    location.set_node(ids_[place]);
  }

 private:
  bool empty() const override { return ids_.empty(); }

  std::vector<uint64_t> ids_;
  absl::flat_hash_map<uint64_t, uint32_t> places_;  // By id.
  std::vector<std::pair<uint32_t, uint32_t>> moves_;
  std::vector<size_t> first_move_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<const Places>> Places::Create(v1::Graph graph) {
  std::unique_ptr<const Places> places;
  if (graph.has_grid()) {
    places = std::make_unique<GridPlaces>(std::move(graph));
  } else {
    places = std::make_unique<WaypointPlaces>(graph);
  }
  if (places->empty()) {
    return absl::FailedPreconditionError(
        "the graph has no cell or edge that an agent without abilities can use");
  }
  return places;
}

}  // namespace waypost::load
