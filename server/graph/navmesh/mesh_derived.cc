// What a Mesh works out from its content.

#include <numeric>
#include <utility>

#include "server/base/disjoint_sets.h"
#include "server/base/hot_code.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

Mesh::Mesh(Content content) : content_(std::move(content)) {
  Content& own = content_;
  MakeHot(own.places);
  MakeHot(own.heights);
  MakeHot(own.sides);
  MakeHot(own.polygons);
  MakeHot(own.details);
  MakeHot(own.detail_points);
  MakeHot(own.detail_corners);

  CountTerrains();
  double total = 0;
  double open = 0;
  for (SideId id = 0; id < side_count(); ++id) {
    bounds_.Add(ToPoint(start(id)));
    const double length = Distance(start(id).at, end(id).at);
    mean_side_ += length / side_count();
    if (side(id).twin == kNoSide) continue;
    total += length;
    ++open;
  }
  if (total > 0) typical_length_ = total / open;
  level_ = IsLevel();
  tree_ = BoxTree(polygon_count(), [this](PolygonId polygon) { return BoxOf(polygon); });
  DisjointSets sets(polygon_count());
  for (SideId id = 0; id < side_count(); ++id) {
    if (side(id).twin < id) sets.Join(side(id).polygon, neighbour(id));
  }
  islands_ = std::move(sets).Roots();
  MarkDeadEnds();
  off_surface_.resize(own.places.size());
  for (PolygonId polygon = 0; polygon < polygon_count(); ++polygon) MarkVerticesOffSurface(polygon);
}

// The lengths stay as they were, since the tables of the old mesh's index go by them.
Mesh::Mesh(Content content, const Mesh& old, std::shared_ptr<const MeshShift> shift)
    : content_(std::move(content)),
      typical_length_(old.typical_length_),
      mean_side_(old.mean_side_),
      off_surface_(old.off_surface_),
      shift_(std::move(shift)) {
  CountTerrains();
  level_ = IsLevel();
  tree_ = old.tree_.Shifted(shift_->polygons, shift_->added, polygon_count(),
                            [this](PolygonId polygon) { return BoxOf(polygon); });
  Box from_above;
  for (const Side& each : content_.sides) {
    from_above.Add(waypost::ToPoint(VertexAt(each.from), UpAxis::kZ));
  }
  bounds_ = {ToPoint(waypost::ToSpot(from_above.min, UpAxis::kZ)),
             ToPoint(waypost::ToSpot(from_above.max, UpAxis::kZ))};

  // An island that the update has parted stays one, which errs on the safe side.
  DisjointSets sets(polygon_count());
  std::vector<PolygonId> first_of(old.polygon_count(), kNoNode);
  for (const auto [from, count, to] : shift_->polygons.runs()) {
    for (uint32_t i = 0; i < count; ++i) {
      PolygonId& first = first_of[old.island(from + i)];
      first == kNoNode ? void(first = to + i) : sets.Join(first, to + i);
    }
  }
  off_surface_.resize(content_.places.size());
  for (const std::vector<PolygonId>* polygons : {&shift_->added, &shift_->rejoined}) {
    for (const PolygonId polygon : *polygons) {
      MarkVerticesOffSurface(polygon);
      for (const SideId id : sides(polygon)) {
        if (side(id).twin != kNoSide) sets.Join(polygon, neighbour(id));
      }
    }
  }
  islands_ = std::move(sets).Roots();
  for (const PolygonId polygon : shift_->seam) OpenDeadEnd(polygon);
}

void Mesh::SetLinks(std::vector<Link> links) {
  if (links.empty()) return;
  content_.links = std::move(links);
  DisjointSets sets(std::move(islands_));
  for (const Link& link : content_.links) {
    sets.Join(link.edge.from, link.edge.to);
    for (const PolygonId polygon : {link.edge.from, link.edge.to}) {
      content_.polygons[polygon].linked = 1;
      OpenDeadEnd(polygon);
    }
  }
  islands_ = std::move(sets).Roots();
  for (const auto& [ordered, end] :
       {std::pair{&links_by_start_, &Edge::from}, {&links_by_end_, &Edge::to}}) {
    ordered->resize(content_.links.size());
    std::iota(ordered->begin(), ordered->end(), 0);
    std::ranges::stable_sort(
        *ordered, {}, [&, key = end](uint32_t link) { return content_.links[link].edge.*key; });
  }
}

void Mesh::CountTerrains() {
  terrain_counts_.resize(content_.terrains.size());
  for (PolygonId polygon = 0; polygon < polygon_count(); ++polygon)
    ++terrain_counts_[terrain(polygon)];
}

bool Mesh::IsLevel() const {
  const double height = start(0).height;
  return std::ranges::all_of(content_.sides,
                             [&](const Side& each) {
                               return content_.heights[each.from] == height && each.forks == 0;
                             }) &&
         std::ranges::all_of(content_.detail_points,
                             [height](const Spot& point) { return point.height == height; });
}

Box Mesh::BoxOf(PolygonId polygon) const {
  Box box;
  for (const SideId id : outline(polygon)) box.Add(waypost::ToPoint(start(id), UpAxis::kZ));
  for (uint32_t i = content_.details[polygon].first_point;
       i < content_.details[polygon + 1].first_point; ++i) {
    box.Add({box.min.x, box.min.y, content_.detail_points[i].height});
  }
  return box;
}

void Mesh::OpenDeadEnd(PolygonId polygon) {
  for (SideId way = 0; (way = WayIntoDeadEnd(polygon)) != kNoSide; polygon = side(way).polygon) {
    content_.sides[way].dead_end = 0;
  }
}

// Peels off each polygon that has one way out left, while what is behind that way stays small.
void Mesh::MarkDeadEnds() {
  std::vector<uint8_t> behind(polygon_count(), 1);
  const auto only_way_out = [this](PolygonId polygon) {
    SideId way = kNoSide;
    for (const SideId id : sides(polygon)) {
      if (side(id).twin == kNoSide || side(id).dead_end != 0) continue;
      if (way != kNoSide || side(id).forks != 0) return kNoSide;
      way = id;
    }
    return way;
  };
  for (Side& each : content_.sides) each.dead_end = 0;
  for (PolygonId first = 0; first < polygon_count(); ++first) {
    for (PolygonId polygon = first; behind[polygon] <= kMostInDeadEnd;) {
      const SideId way = only_way_out(polygon);
      if (way == kNoSide || side(side(way).twin).dead_end != 0) break;
      content_.sides[side(way).twin].dead_end = 1;
      const PolygonId next = neighbour(way);
      behind[next] =
          static_cast<uint8_t>(std::min<uint32_t>(behind[next] + behind[polygon], UINT8_MAX));
      polygon = next;
    }
  }
}

void Mesh::MarkVerticesOffSurface(PolygonId polygon) {
  const Content::Detail& own = content_.details[polygon];
  const Content::Detail& next = content_.details[polygon + 1];
  if (own.first_byte == next.first_byte) return;
  const Sides ring = outline(polygon);
  uint64_t used = 0;
  if (Content::DetailCornerBytes(ring.size(), next.first_point - own.first_point) == 1) {
    for (uint32_t byte = own.first_byte; byte < next.first_byte; ++byte) {
      if (content_.detail_corners[byte] < 64) used |= uint64_t{1} << content_.detail_corners[byte];
    }
  }
  for (const SideId id : ring) {
    if ((used & 1) == 0) off_surface_[side(id).from] = true;
    used >>= 1;
  }
}

}  // namespace waypost
