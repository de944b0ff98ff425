#include "server/graph/navmesh/mesh_graph.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "server/base/group_by.h"
#include "server/base/status_macros.h"
#include "server/graph/navmesh/funnel.h"

namespace waypost {

// A search sees only stops, so it misjudges a way by up to the gaps between them. Long sides get
// more, until the edges of a polygon, which grow with their square, cost more than they gain.
class MeshWeaver {
 public:
  MeshWeaver(Mesh& mesh, std::span<const PolygonTraits> traits, WaypointGraphBuilder& graph)
      : mesh_(mesh), traits_(traits), graph_(graph) {}

  absl::Status Weave(std::span<const MeshLink> links, const GraphLimits& limits) {
    PlaceSideStops();
    PlaceLinkStops(links);
    GroupStops();
    uint64_t edges = 2 * link_traits_.size();
    for (PolygonId polygon = 0; polygon < mesh_.polygon_count(); ++polygon) {
      const uint64_t stops = StopsOf(polygon).size();
      edges += 1 + stops * (stops + 1);
    }
    RETURN_IF_ERROR(CheckCount("moves across polygons", edges, limits.max_edges, "--max-edges"));
    RETURN_IF_ERROR(CheckCount("polygons and points between them", NextNode(), limits.max_nodes,
                               "--max-nodes"));
    for (NodeId node = 0; node < NextNode(); ++node) {
      RETURN_IF_ERROR(graph_.AddNode(node, mesh_.ToPoint(SpotOf(node))));
    }
    AddEdges(edges);
    return absl::OkStatus();
  }

 private:
  static constexpr double kMaxStopsPerSide = 4;
  static constexpr size_t kMaxSidesForExtraStops = 32;

  NodeId NextNode() const {
    return mesh_.polygon_count() + static_cast<NodeId>(mesh_.stops_.size());
  }
  double Length(SideId id) const { return Distance(mesh_.side(id).start.at, mesh_.end(id).at); }
  size_t SideCount(PolygonId polygon) const {
    return mesh_.first_side(polygon + 1) - mesh_.first_side(polygon);
  }
  std::span<const NodeId> StopsOf(PolygonId polygon) const {
    return {members_.data() + first_member_[polygon], members_.data() + first_member_[polygon + 1]};
  }

  Spot SpotOf(NodeId node) const {
    if (mesh_.IsStop(node)) return mesh_.stop(node).spot;
    Flat sum;
    for (SideId id = mesh_.first_side(node); id < mesh_.first_side(node + 1); ++id) {
      sum = sum + mesh_.side(id).start.at;
    }
    return mesh_.Clamp(node, sum * (1 / static_cast<double>(SideCount(node))));
  }

  void PlaceSideStops() {
    std::vector<SideId> open;
    double total = 0;
    for (SideId id = 0; id < mesh_.sides_.size(); ++id) {
      if (mesh_.side(id).twin == kNoSide || mesh_.side(id).twin < id) continue;
      open.push_back(id);
      total += Length(id);
    }
    const double spacing = total / static_cast<double>(open.size());
    for (const SideId id : open) {
      const Mesh::Side& side = mesh_.side(id);
      const bool crowded = std::max(SideCount(side.polygon), SideCount(mesh_.neighbour(id))) >
                           kMaxSidesForExtraStops;
      const double count =
          crowded ? 1 : std::clamp(std::ceil(Length(id) / spacing), 1.0, kMaxStopsPerSide);
      for (int i = 0; i < count; ++i) {
        mesh_.stops_.push_back(
            {Between(side.start, mesh_.end(id), (i + 0.5) / count), side.polygon, id});
      }
    }
  }

  // An end that is on the mesh stays exactly there, so that a download uploads as the same graph.
  std::optional<MeshPoint> PlaceEnd(const Spot& end, double range) const {
    const auto any = [](PolygonId /*polygon*/) { return true; };
    std::optional<MeshPoint> place = mesh_.Nearest(end, range, any);
    if (!place) return std::nullopt;
    if (Distance(place->spot, end) <= Hair(end.at)) return MeshPoint{place->polygon, end};
    place->polygon = mesh_.Nearest(place->spot, kInfinity, any).value_or(*place).polygon;
    return place;
  }

  void PlaceLinkStops(std::span<const MeshLink> links) {
    mesh_.first_link_stop_ = NextNode();
    for (const MeshLink& link : links) {
      const double range = link.snap_distance.value_or(kInfinity);
      const std::optional<MeshPoint> from = PlaceEnd(mesh_.ToSpot(link.from), range);
      const std::optional<MeshPoint> to = PlaceEnd(mesh_.ToSpot(link.to), range);
      if (!from || !to) continue;
      mesh_.stops_.push_back({from->spot, from->polygon});
      mesh_.stops_.push_back({to->spot, to->polygon});
      link_traits_.push_back(link.traits);
    }
    mesh_.stops_.shrink_to_fit();
  }

  // Each stop is two items, one for each polygon; a link's end has a spare group for its second.
  void GroupStops() {
    members_.resize(2 * mesh_.stops_.size());
    first_member_ = GroupBy(
        members_.size(), mesh_.polygon_count() + 1,
        [this](uint32_t item) {
          const Mesh::Stop& stop = mesh_.stops_[item / 2];
          if (item % 2 == 0) return stop.polygon;
          return stop.side == kNoSide ? mesh_.polygon_count() : mesh_.neighbour(stop.side);
        },
        [this](uint32_t item, uint32_t slot) {
          members_[slot] = mesh_.polygon_count() + item / 2;
        });
  }

  void AddEdges(uint64_t most) {
    std::vector<Edge>& edges = graph_.base_.edges;
    const std::vector<Point>& positions = graph_.positions_;
    edges.reserve(most);
    const auto cross = [&](NodeId from, PolygonId polygon) {
      const PolygonTraits& traits = traits_[polygon];
      const auto add = [&](NodeId to) {
        const double length = from == to ? 1 : Distance(positions[from], positions[to]);
        edges.push_back({from, to, length * traits.cost, traits.needs,
                         static_cast<AreaId>(traits.area), false, traits.blocked});
      };
      add(polygon);
      const SideId side = mesh_.IsStop(from) ? mesh_.stop(from).side : kNoSide;
      for (const NodeId to : StopsOf(polygon)) {
        if (to != from && (side == kNoSide || mesh_.stop(to).side != side)) add(to);
      }
    };
    for (PolygonId polygon = 0; polygon < mesh_.polygon_count(); ++polygon) cross(polygon, polygon);
    for (NodeId node = mesh_.polygon_count(); node < NextNode(); ++node) {
      Mesh::Stop& stop = mesh_.stops_[node - mesh_.polygon_count()];
      const size_t before = edges.size();
      cross(node, stop.polygon);
      stop.own_edges = static_cast<EdgeId>(edges.size() - before);
      if (stop.side != kNoSide) cross(node, mesh_.neighbour(stop.side));
    }
    NodeId from = mesh_.first_link_stop();
    for (const EdgeTraits& traits : link_traits_) {
      // MeshBuilder has checked the traits.
      AppendEdges(from, from + 1,
                  std::min(Distance(positions[from], positions[from + 1]), kMaxMagnitude), traits,
                  kMaxElements, edges)
          .IgnoreError();
      from += 2;
    }
  }

  Mesh& mesh_;
  std::span<const PolygonTraits> traits_;
  WaypointGraphBuilder& graph_;
  std::vector<EdgeTraits> link_traits_;
  std::vector<uint32_t> first_member_;
  std::vector<NodeId> members_;
};

absl::StatusOr<WaypointGraph> WeaveMeshGraph(const std::shared_ptr<Mesh>& mesh,
                                             std::span<const PolygonTraits> traits,
                                             std::span<const MeshLink> links,
                                             WaypointGraphBuilder graph,
                                             const GraphLimits& limits) {
  RETURN_IF_ERROR(MeshWeaver(*mesh, traits, graph).Weave(links, limits));
  return std::move(graph).Build(mesh);
}

}  // namespace waypost
