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
#include "waypost/query.h"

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

std::bitset<256> AreasThatNeedAbilities(const v1::Graph& graph) {
  std::bitset<256> areas;
  for (const v1::AreaType& type : graph.area_types()) areas.set(type.id(), type.needs() != 0);
  return areas;
}

// Places that are joined by listed moves. A place is an index into the ids of nodes or polygons.
class ListedPlaces : public Places {
 public:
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

  std::optional<Place> Find(const v1::PathPoint& point) const override {
    const auto entry = places_.find(point.node());
    return entry == places_.end() ? std::nullopt : std::optional<Place>(entry->second);
  }

 protected:
  uint32_t AddPlace(uint64_t id) {
    const auto [entry, added] = places_.try_emplace(id, static_cast<uint32_t>(ids_.size()));
    if (added) ids_.push_back(id);
    return entry->second;
  }

  void AddMove(uint64_t from_id, uint64_t to_id, bool two_way) {
    const uint32_t from = AddPlace(from_id);
    const uint32_t to = AddPlace(to_id);
    moves_.emplace_back(from, to);
    if (two_way) moves_.emplace_back(to, from);
  }

  // Call this once all are added.
  void IndexMoves() {
    std::sort(moves_.begin(), moves_.end());
    first_move_.resize(ids_.size() + 1);
    for (const auto& [from, to] : moves_) ++first_move_[from + 1];
    std::partial_sum(first_move_.begin(), first_move_.end(), first_move_.begin());
  }

  // By place, the first of those that moves lead to it from.
  std::vector<uint32_t> Islands() const {
    constexpr uint32_t kUnseen = ~uint32_t{0};
    std::vector<uint32_t> islands(ids_.size(), kUnseen);
    for (uint32_t first = 0; first < islands.size(); ++first) {
      for (std::vector<uint32_t> waiting{first}; !waiting.empty();) {
        const uint32_t place = waiting.back();
        waiting.pop_back();
        if (islands[place] != kUnseen) continue;
        islands[place] = first;
        for (size_t move = first_move_[place]; move < first_move_[place + 1]; ++move) {
          waiting.push_back(moves_[move].second);
        }
      }
    }
    return islands;
  }

  bool Has(uint64_t id) const { return places_.contains(id); }
  uint64_t IdOf(Place place) const { return ids_[place]; }
  std::pair<Place, Place> AnyMove(Random& random) const {
    return moves_[Below(moves_.size(), random)];
  }

 private:
  bool empty() const override { return ids_.empty(); }

  std::vector<uint64_t> ids_;
  absl::flat_hash_map<uint64_t, uint32_t> places_;  // By id.
  std::vector<std::pair<uint32_t, uint32_t>> moves_;
  std::vector<size_t> first_move_;
};

// The nodes that a usable edge touches. Queries give the node's id, which needs no positions.
class WaypointPlaces final : public ListedPlaces {
 public:
  explicit WaypointPlaces(const v1::Graph& graph) {
    const std::bitset<256> needs_ability = AreasThatNeedAbilities(graph);
    const sdk::ShutEdges shut(graph);
    for (const v1::Edge& edge : graph.waypoints().edges()) {
      if (edge.needs() != 0 || needs_ability.test(edge.area()) || shut.Contains(edge)) continue;
      AddMove(edge.source(), edge.target(), edge.two_way());
    }
    IndexMoves();
  }

  v1::Door AnyDoor(Random& random) const override {
    const auto [from, to] = AnyMove(random);
    v1::Door door;
    *door.add_edges() = edits::Between(IdOf(from), IdOf(to));
    return door;
  }

  void Locate(Place place, v1::Location& location) const override {
    location.set_node(IdOf(place));
  }
};

// The usable polygons. Queries give the position of a centre, as a shard would give a position.
class MeshPlaces final : public ListedPlaces {
 public:
  explicit MeshPlaces(const v1::Graph& graph) : y_up_(graph.navmesh().up_axis() == v1::UP_AXIS_Y) {
    const std::bitset<256> needs_ability = AreasThatNeedAbilities(graph);
    const v1::Navmesh& mesh = graph.navmesh();
    for (int id = 0; id < mesh.polygons_size(); ++id) {
      const v1::NavmeshPolygon& polygon = mesh.polygons(id);
      if (polygon.blocked() || polygon.needs() != 0 || needs_ability.test(polygon.area())) continue;
      AddPlace(static_cast<uint64_t>(id));
      centres_.push_back(CentreOf(polygon));
    }
    // A download lists every join.
    for (const v1::NavmeshJoin& join : mesh.joins()) {
      if (!Has(join.polygon()) || !Has(join.other_polygon())) continue;
      AddMove(join.polygon(), join.other_polygon(), /*two_way=*/true);
    }
    IndexMoves();
  }

  // An upright line through a centre, which meets the surface however that bends.
  v1::Door AnyDoor(Random& random) const override {
    constexpr double kTall = 1e15;
    const v1::Point& centre = centres_[Any(random)];
    const auto at_height = [&](double height) {
      return y_up_ ? Xyz(centre.x(), height, centre.z()) : Xyz(centre.x(), centre.y(), height);
    };
    v1::Door door;
    *door.add_volumes() = edits::Volume(at_height(-kTall), at_height(kTall));
    return door;
  }

  std::vector<Site> Sites() const override {
    const std::vector<uint32_t> islands = Islands();
    std::vector<Site> sites;
    sites.reserve(centres_.size());
    for (Place place = 0; place < centres_.size(); ++place) {
      const v1::Point& centre = centres_[place];
      sites.push_back({place, centre.x(), y_up_ ? centre.z() : centre.y(), islands[place]});
    }
    return sites;
  }

  void Locate(Place place, v1::Location& location) const override {
    *location.mutable_position() = centres_[place];
  }

 private:
  static v1::Point CentreOf(const v1::NavmeshPolygon& polygon) {
    const double count = polygon.corners_size();
    v1::Point centre;
    for (const v1::Point& corner : polygon.corners()) {
      centre = Xyz(centre.x() + corner.x() / count, centre.y() + corner.y() / count,
                   centre.z() + corner.z() / count);
    }
    return centre;
  }

  bool y_up_;
  std::vector<v1::Point> centres_;  // By place.
};

}  // namespace

absl::StatusOr<std::unique_ptr<const Places>> Places::Create(v1::Graph graph) {
  std::unique_ptr<const Places> places;
  if (graph.has_grid()) {
    places = std::make_unique<GridPlaces>(std::move(graph));
  } else if (graph.has_navmesh()) {
    places = std::make_unique<MeshPlaces>(graph);
  } else {
    places = std::make_unique<WaypointPlaces>(graph);
  }
  if (places->empty()) {
    return absl::FailedPreconditionError(
        "the graph has no cell, edge or polygon that an agent without abilities can use");
  }
  return places;
}

}  // namespace waypost::load
