#include "server/store/image/format_one_mesh.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/status_macros.h"
#include "server/graph/navmesh/editing/mesh_overlap.h"
#include "server/store/image/kinds.h"
#include "server/store/image/mesh_parts.h"
#include "server/store/image/parts.h"

namespace waypost::store {
namespace {

constexpr size_t kPositionBytes = 3 * sizeof(double);

// Gives how many there are.
NodeId SkipNodes(ByteReader& in) {
  const size_t position_bytes = in.Flag() ? kPositionBytes : 0;
  const NodeId count = in.Below(kMaxElements + 1);
  for (NodeId node = 0; node < count && in.ok(); ++node) {
    in.Number();
    in.Bytes(position_bytes);
  }
  return count;
}

void SkipEdges(ByteReader& in, size_t count) {
  for (; count > 0 && in.ok(); --count) {
    in.Number();
    in.Word();
    in.Number();
    in.Number();
  }
}

// Reads all the edges of a polygon's node.
PolygonTraits ReadStateLoop(ByteReader& in, PolygonId polygon) {
  const size_t count = in.Count();
  const Edge loop = ReadEdge(polygon, kNoNode, in);
  if (in.Require(count > 0 && loop.to == polygon && loop.cost >= kMinFactor &&
                 loop.cost <= kMaxFactor)) {
    SkipEdges(in, count - 1);
  }
  return {loop.area, loop.needs, loop.cost, loop.blocked};
}

// Format 1 spelled out every corner of every polygon and triangle. Here equal ones become one.
class FormatOneMeshReader {
 public:
  absl::Status ReadPolygons(ByteReader& in, const GraphLimits& limits) {
    content_.up_axis = in.Flag() ? UpAxis::kY : UpAxis::kZ;
    // The format kept no tiles.
    content_.tiles.emplace_back();
    content_.polygons.emplace_back();
    content_.details.emplace_back();
    counts_.polygons = in.Count();
    if (!in.Require(counts_.polygons > 0 && counts_.polygons <= Mesh::kMaxPolygons)) {
      return InvalidImage();
    }
    for (PolygonId polygon = 0; polygon < counts_.polygons && in.ok(); ++polygon) {
      ReadOutline(in, polygon);
      ReadDetail(in);
      RETURN_IF_ERROR(CheckMeshCounts(counts_, limits));
    }
    vertices_ = {};
    const std::vector<Mesh::Side>& sides = content_.sides;
    for (SideId id = 0; id < sides.size(); ++id) {
      const SideId twin = sides[id].twin;
      in.Require(twin == kNoSide || (twin < sides.size() && sides[twin].twin == id &&
                                     sides[twin].polygon != sides[id].polygon));
    }
    return in.ok() ? absl::OkStatus() : InvalidImage();
  }

  absl::Status ReadStops(ByteReader& in, const GraphLimits& limits) {
    const size_t stops = in.Count();
    // The number of the first that belongs to a link follows them.
    ByteReader again = in;
    for (size_t i = 0; i < stops && in.ok(); ++i) ReadStop(in);
    node_count_ = counts_.polygons + stops;
    first_link_stop_ = in.Below(node_count_ + 1);
    if (!in.Require(first_link_stop_ >= counts_.polygons &&
                    (node_count_ - first_link_stop_) % 2 == 0)) {
      return InvalidImage();
    }
    counts_.links = (node_count_ - first_link_stop_) / 2;
    RETURN_IF_ERROR(CheckMeshCounts(counts_, limits));
    for (uint64_t node = counts_.polygons; node < node_count_; ++node) {
      const Stop stop = ReadStop(again);
      if (node >= first_link_stop_) link_stops_.push_back(stop);
    }
    return absl::OkStatus();
  }

  // Takes the polygons' traits and the links from the waypoint graph.
  absl::Status ReadEdges(ByteReader& in) {
    in.Require(SkipNodes(in) == node_count_);
    absl::flat_hash_map<PolygonTraits, uint32_t> terrains;
    NodeId node = 0;
    for (; node < counts_.polygons && in.ok(); ++node) {
      const PolygonTraits traits = ReadStateLoop(in, node);
      const auto [terrain, added] = terrains.emplace(traits, terrains.size());
      if (added) content_.terrains.push_back(traits);
      content_.polygons[node].terrain = terrain->second & (kMaxElements - 1);
    }
    for (; node < first_link_stop_ && in.ok(); ++node) SkipEdges(in, in.Count());
    for (; node < node_count_ && in.ok(); node += 2) ReadLink(in, node);
    return in.ok() ? absl::OkStatus() : InvalidImage();
  }

  Mesh::Content Take() { return std::move(content_); }

 private:
  struct Stop {
    Spot spot;
    PolygonId polygon = 0;
    // How many of its edges cross its polygon. One more is a link.
    uint32_t own_edges = 0;
  };
  // These tell 0 from -0, so that a download stays the same to the bit.
  using SpotBits = std::array<uint64_t, 3>;

  void ReadOutline(ByteReader& in, PolygonId polygon) {
    std::vector<Mesh::Side>& sides = content_.sides;
    const size_t first = sides.size();
    corners_.clear();
    for (uint32_t left = in.Below(kNoSide - first); left > 0 && in.ok(); --left) {
      const Spot start = ReadSpot(in);
      const auto bits = std::bit_cast<SpotBits>(start);
      corners_.emplace(bits, sides.size() - first);
      const auto [vertex, added] = vertices_.emplace(bits, vertices_.size());
      if (added) {
        content_.places.push_back(start.at);
        content_.heights.push_back(start.height);
      }
      if (sides.size() > first) sides.back().to = vertex->second;
      // A twin is its id plus one, so that a wall has 0.
      sides.push_back({vertex->second, 0, in.Below() - 1, polygon & Mesh::kMaxPolygons});
    }
    outline_sides_ = sides.size() - first;
    if (!in.Require(outline_sides_ >= 3)) return;
    sides.back().to = sides[first].from;
    sides.back().ends_outline = 1;
    content_.polygons.push_back({static_cast<SideId>(sides.size())});
    counts_.sides = sides.size();
  }

  void ReadDetail(ByteReader& in) {
    std::vector<Spot>& points = content_.detail_points;
    std::vector<uint8_t>& bytes = content_.detail_corners;
    const size_t first = points.size();
    const size_t triangles = in.Count();
    counts_.triangles += triangles;
    indexes_.clear();
    while (indexes_.size() < 3 * triangles && in.ok()) {
      const Spot spot = ReadSpot(in);
      const auto [corner, added] =
          corners_.emplace(std::bit_cast<SpotBits>(spot), outline_sides_ + points.size() - first);
      if (added) points.push_back(spot);
      indexes_.push_back(corner->second);
    }
    const size_t width = Mesh::Content::DetailCornerBytes(outline_sides_, points.size() - first);
    for (const uint32_t index : indexes_) {
      for (size_t byte = 0; byte < width; ++byte) {
        bytes.push_back(static_cast<uint8_t>(index >> (8 * byte)));
      }
    }
    in.Require(bytes.size() <= std::numeric_limits<uint32_t>::max());
    content_.details.push_back(
        {static_cast<uint32_t>(points.size()), static_cast<uint32_t>(bytes.size())});
  }

  Stop ReadStop(ByteReader& in) const {
    Stop stop{ReadSpot(in), in.Below(counts_.polygons)};
    in.Number();  // The side that it lies on.
    stop.own_edges = in.Below();
    return stop;
  }

  // Reads all the edges of one end of a link, and gives the one that leads to the other end.
  std::optional<Edge> ReadLinkEnd(ByteReader& in, NodeId node, NodeId other) const {
    const size_t own_edges = link_stops_[node - first_link_stop_].own_edges;
    const size_t count = in.Count();
    SkipEdges(in, own_edges);
    if (count == own_edges) return std::nullopt;
    const Edge edge = ReadEdge(node, kNoNode, in);
    in.Require(count == own_edges + 1 && edge.to == other && IsLinkEdge(edge));
    return edge;
  }

  void ReadLink(ByteReader& in, NodeId node) {
    const std::optional<Edge> forth = ReadLinkEnd(in, node, node + 1);
    const std::optional<Edge> back = ReadLinkEnd(in, node + 1, node);
    in.Require(forth.has_value());
    if (!forth) return;
    const Stop& start = link_stops_[node - first_link_stop_];
    const Stop& end = link_stops_[node + 1 - first_link_stop_];
    const Mesh::Link link{{start.polygon, end.polygon, forth->cost, forth->needs, forth->area},
                          start.spot,
                          end.spot,
                          back.has_value()};
    content_.links.push_back(link);
    if (back) content_.links.push_back(WayBack(link, back->cost));
  }

  Mesh::Content content_;
  MeshCounts counts_;
  absl::flat_hash_map<SpotBits, uint32_t> vertices_;
  // Of the polygon that is being read.
  size_t outline_sides_ = 0;
  absl::flat_hash_map<SpotBits, uint32_t> corners_;
  std::vector<uint32_t> indexes_;

  uint64_t node_count_ = 0;
  NodeId first_link_stop_ = 0;
  std::vector<Stop> link_stops_;
};

}  // namespace

bool SkipToFormatOneMesh(ByteReader& in) {
  ReadAreaTable(in);
  for (NodeId left = SkipNodes(in); left > 0 && in.ok(); --left) SkipEdges(in, in.Count());
  return in.Flag();
}

absl::StatusOr<Navmesh> ReadFormatOneMesh(ByteReader nodes, ByteReader& in,
                                          const GraphLimits& limits) {
  AreaTable area_table = ReadAreaTable(nodes);
  FormatOneMeshReader reader;
  RETURN_IF_ERROR(reader.ReadPolygons(in, limits));
  RETURN_IF_ERROR(reader.ReadStops(in, limits));
  RETURN_IF_ERROR(reader.ReadEdges(nodes));
  Navmesh navmesh(MakeMesh(reader.Take()), std::move(area_table));
  MeshImage::ReadDifference(in, navmesh);
  return navmesh;
}

void ReadFormatOnePatches(ByteReader& in, const Navmesh& navmesh, PolygonStateSink set) {
  NodeId node = 0;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left, ++node) {
    node += in.Below(kMaxElements - node);
    in.Require(!in.Flag());  // No node of a navmesh was ever removed.
    if (node >= navmesh.node_count()) {
      SkipEdges(in, in.Count());
    } else if (const PolygonTraits traits = ReadStateLoop(in, node); in.ok()) {
      set(node, {traits, navmesh.state(node).shut});
    }
    // The edges that lead into it are two numbers each.
    for (size_t numbers = 2 * in.Count(); numbers > 0 && in.ok(); --numbers) in.Number();
  }
  // So none is on the stack of free numbers.
  in.Require(in.Number() == 0 && in.Number() == 0);
}

void SkipFormatOneBounds(ByteReader& in) { in.Bytes(2 * kPositionBytes); }

void RecountShutPolygons(const Doors& before, const Navmesh& navmesh, Doors& doors,
                         PolygonStateSink set) {
  doors.shut_places = before.shut_places;
  const auto count = [&](const Door* door, bool added) {
    if (door == nullptr || !door->shut) return;
    for (const Box& volume : door->places->volumes) {
      ForEachPolygonIn(navmesh.mesh(), volume, [&](PolygonId polygon) {
        const IdPair place{polygon, polygon};
        const uint32_t* found = doors.shut_places.Find(place);
        const uint32_t old = found == nullptr ? 0 : *found;
        const uint32_t shut = added ? old + 1 : std::max(old, 1U) - 1;
        shut == 0 ? doors.shut_places.Erase(place) : doors.shut_places.Set(place, shut);
        set(polygon, {navmesh.state(polygon).traits, shut != 0});
      });
    }
  };
  for (const std::string& name : ChangedKeys(before.by_name, doors.by_name)) {
    count(doors.by_name.Find(name), /*added=*/true);
    count(before.by_name.Find(name), /*added=*/false);
  }
}

}  // namespace waypost::store
