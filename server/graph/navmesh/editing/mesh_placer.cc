#include "server/graph/navmesh/editing/mesh_placer.h"

#include <algorithm>
#include <utility>

#include "absl/hash/hash.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/editing/mesh_overlap.h"

namespace waypost {
namespace {

ConvexArea Everywhere() { return {{}, {{-kInfinity, -kInfinity}, {kInfinity, kInfinity}}}; }

auto FieldsSet(const Paint& paint) {
  const TraitChange& change = paint.change;
  return std::tuple(paint.cut, change.open.has_value(), change.area.has_value(),
                    change.cost.has_value(), change.needs.has_value());
}

uint64_t PlaceHash(const Paint& paint, UpAxis up) {
  const auto [min, max] = Solid::Of(paint.shape, up)->Bounds(up);
  return absl::HashOf(FieldsSet(paint), paint.shape.index(), min.x, min.y, min.z, max.x, max.y,
                      max.z);
}

}  // namespace

void MeshPlacer::SetState(PolygonId polygon, const PolygonState& state) {
  if (state == graph_.state(polygon)) return;
  graph_.SetState(polygon, state);
  cuts_.Touch(polygon);
}

size_t MeshPlacer::AddCut(const Shape& shape, const Cut& cut) {
  const Solid solid = *Solid::Of(shape, mesh_.up_axis());
  size_t count = 0;
  solid.ForEachPolygonNear(mesh_, [&](PolygonId polygon) {
    std::vector<ConvexArea> areas = solid.AreasOn(mesh_, polygon);
    if (areas.empty()) return;
    ++count;
    cuts_.Add(polygon, {cut.key, cut.change, cut.factor, std::move(areas)});
  });
  return count;
}

void MeshPlacer::RemoveCut(const Shape& shape, const Cut::Key& key) {
  Solid::Of(shape, mesh_.up_axis())->ForEachPolygonNear(mesh_, [&](PolygonId polygon) {
    cuts_.Remove(polygon, key);
  });
}

size_t MeshPlacer::SetObstacle(const std::string& name, std::shared_ptr<const Shape> shape) {
  const Cut::Key key{Cut::Kind::kObstacle, 0, name};
  if (const auto* old = graph_.obstacles_.Find(name)) RemoveCut(**old, key);
  if (shape == nullptr) {
    graph_.obstacles_.Erase(name);
    return 0;
  }
  const size_t count = AddCut(*shape, {key});
  graph_.obstacles_.Set(name, std::move(shape));
  return count;
}

void MeshPlacer::SetLink(const std::string& name, std::shared_ptr<const MeshLink> link) {
  Navmesh::Bookkeeping& books = graph_.books_;
  if (books.link_numbers.Find(name) == nullptr) {
    while (books.link_numbers_taken.Find(books.first_free_link) != nullptr) ++books.first_free_link;
    books.link_numbers.Set(name, books.first_free_link);
    books.link_numbers_taken.Set(books.first_free_link, true);
  }
  if (link != nullptr) {
    graph_.NoteUse(link->traits.area, link->traits.needs);
    graph_.named_links_.Set(name, std::move(link));
    return PlaceLink(name);
  }
  graph_.named_links_.Erase(name);
  PlaceLink(name);
  const uint32_t number = *books.link_numbers.Find(name);
  books.link_numbers.Erase(name);
  books.link_numbers_taken.Erase(number);
  books.first_free_link = std::min(books.first_free_link, number);
}

void MeshPlacer::PlaceLink(const std::string& name) {
  const uint32_t* number = graph_.books_.link_numbers.Find(name);
  if (number == nullptr) return;
  const auto* link = graph_.named_links_.Find(name);
  std::vector<Mesh::Link> ways;
  if (link != nullptr) ways = PlaceMeshLink(mesh_, **link);
  for (Mesh::Link& way : ways) way.edge.shut = graph_.books_.shut_links.Find(name) != nullptr;
  ways.resize(2, LinkSet::Absent());
  const uint32_t first = static_cast<uint32_t>(mesh_.links().size()) + 2 * *number;
  cuts_.SetLink(first, ways[0]);
  cuts_.SetLink(first + 1, ways[1]);
}

size_t MeshPlacer::SetPaint(uint64_t number, std::shared_ptr<const Paint> paint) {
  Navmesh::Bookkeeping& books = graph_.books_;
  const Cut::Key key{Cut::Kind::kPaint, number};
  if (const auto* found = graph_.paints_.Find(number)) {
    const std::shared_ptr<const Paint> old = *found;
    if (books.cutting_paints > 0) RemoveCut(old->shape, key);
    books.cutting_paints -= old->cut ? 1 : 0;
    const uint64_t hash = PlaceHash(*old, mesh_.up_axis());
    if (const uint64_t* latest = books.paint_numbers.Find(hash); latest && *latest == number) {
      books.paint_numbers.Erase(hash);
    }
    graph_.paints_.Erase(number);
  }
  if (paint == nullptr) return 0;

  size_t count = 0;
  if (paint->cut) {
    count = AddCut(paint->shape, {key, paint->change});
    ++books.cutting_paints;
    if (paint->change.area) graph_.NoteUse(*paint->change.area, 0);
    graph_.needs_used_ |= paint->change.needs.value_or(0);
  } else if (books.cutting_paints > 0) {
    // It goes over the paint that has cut a polygon before.
    ForEachPolygonIn(mesh_, paint->shape, [&](PolygonId polygon) {
      if (cuts_.HasPaint(polygon)) cuts_.Add(polygon, {key, paint->change, 1, {Everywhere()}});
    });
  }
  if (graph_.paints_.empty()) books.first_paint = number;
  books.next_paint = std::max(books.next_paint, number + 1);
  books.paint_numbers.Set(PlaceHash(*paint, mesh_.up_axis()), number);
  graph_.paints_.Set(number, std::move(paint));
  return count;
}

size_t MeshPlacer::AddPaint(std::shared_ptr<const Paint> paint) {
  if (const uint64_t* hidden =
          graph_.books_.paint_numbers.Find(PlaceHash(*paint, mesh_.up_axis()))) {
    const Paint& old = **graph_.paints_.Find(*hidden);
    if (old.shape == paint->shape && FieldsSet(old) == FieldsSet(*paint))
      SetPaint(*hidden, nullptr);
  }
  return SetPaint(graph_.books_.next_paint, std::move(paint));
}

bool MeshPlacer::ForgetOldestPaint() {
  uint64_t& first = graph_.books_.first_paint;
  // A gap between numbers can be of any length.
  for (size_t left = graph_.paints_.size(); left > 0 && graph_.paints_.Find(first) == nullptr;
       --left)
    ++first;
  if (graph_.paints_.Find(first) == nullptr) {
    first = UINT64_MAX;
    graph_.paints_.ForEach(
        [&first](uint64_t number, const auto& /*paint*/) { first = std::min(first, number); });
  }
  if ((*graph_.paints_.Find(first))->cut) return false;
  SetPaint(first, nullptr);
  return true;
}

size_t MeshPlacer::CoverWithDoor(const std::string& name, const DoorPlaces& places, bool shut) {
  for (const std::string& link : places.links) {
    const int* known = graph_.books_.shut_links.Find(link);
    const int count = (known == nullptr ? 0 : *known) + (shut ? 1 : -1);
    count == 0 ? graph_.books_.shut_links.Erase(link) : graph_.books_.shut_links.Set(link, count);
    PlaceLink(link);
  }
  if (!places.cut) return 0;
  size_t count = 0;
  uint64_t order = 0;
  places.ForEachShape([&](const Shape& shape) {
    const Cut::Key key{Cut::Kind::kDoor, order++, name};
    shut ? void(count += AddCut(shape, {key})) : RemoveCut(shape, key);
  });
  return count;
}

void MeshPlacer::CutZone(const Shape& shape, double factor) {
  AddCut(shape, {{Cut::Kind::kZone, zones_++}, {}, factor});
}

void MeshPlacer::ScaleCost(PolygonId polygon, double factor) {
  // Paint that has cut the polygon would hide a change of its own state.
  if (cuts_.HasPaint(polygon)) {
    return cuts_.Add(polygon, {{Cut::Kind::kZone, zones_++}, {}, factor, {Everywhere()}});
  }
  PolygonState state = graph_.state(polygon);
  if (factor == kInfinity) {
    state.traits.blocked = true;
  } else {
    state.traits.cost = std::min(state.traits.cost * factor, kMaxMagnitude);
  }
  SetState(polygon, state);
}

absl::Status MeshPlacer::Settle() {
  return cuts_.Settle([this](PolygonId polygon) { return graph_.state(polygon); });
}

}  // namespace waypost
