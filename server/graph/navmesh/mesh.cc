#include "server/graph/navmesh/mesh.h"

#include <algorithm>
#include <tuple>

namespace waypost {
namespace {

// Of some triangles, the height of the one that holds a place, or else of the nearest edge.
class HeightFinder {
 public:
  explicit HeightFinder(Flat at) : at_(at) {}

  bool found() const { return gap_ == 0; }
  double height() const { return height_; }

  void Offer(const Spot& a, const Spot& b, const Spot& c) {
    const double wa = Turn(b.at, c.at, at_);
    const double wb = Turn(c.at, a.at, at_);
    const double wc = Turn(a.at, b.at, at_);
    const double whole = wa + wb + wc;
    // A triangle without area has only its edges.
    if (whole != 0 && (std::min({wa, wb, wc}) >= 0 || std::max({wa, wb, wc}) <= 0)) {
      gap_ = 0;
      height_ = a.height + wb / whole * (b.height - a.height) + wc / whole * (c.height - a.height);
      return;
    }
    for (const auto& [from, to] : {std::tie(a, b), std::tie(b, c), std::tie(c, a)}) {
      const Spot nearest = Between(from, to, NearestShare(from.at, to.at, at_));
      if (const double gap = Dot(nearest.at - at_, nearest.at - at_); gap < gap_) {
        gap_ = gap;
        height_ = nearest.height;
      }
    }
  }

 private:
  Flat at_;
  double gap_ = kInfinity;
  double height_ = 0;
};

Point InTree(const Spot& spot) { return ToPoint(spot, UpAxis::kZ); }

}  // namespace

size_t Mesh::bytes() const {
  return HeapBytes(first_side_, sides_, first_detail_, detail_, stops_) + tree_.bytes() +
         buckets_.bytes();
}

double Mesh::Height(PolygonId polygon, Flat at) const {
  const SideId first = first_side_[polygon];
  if (level_) return sides_[first].start.height;
  HeightFinder finder(at);
  for (const Triangle& triangle : detail(polygon)) {
    if (!finder.found()) finder.Offer(triangle[0], triangle[1], triangle[2]);
  }
  if (!detail(polygon).empty()) return finder.height();
  for (SideId id = first + 1; id + 1 < first_side_[polygon + 1] && !finder.found(); ++id) {
    finder.Offer(sides_[first].start, sides_[id].start, sides_[id + 1].start);
  }
  return finder.height();
}

bool Mesh::SurelyHolds(PolygonId polygon, Flat at) const {
  const SideId last = first_side_[polygon + 1] - 1;
  for (SideId id = first_side_[polygon], before = last; id <= last; before = id++) {
    const Flat from = sides_[before].start.at;
    if (Turn(from, sides_[id].start.at, at) <= 0 && from != sides_[id].start.at) return false;
  }
  return true;
}

Spot Mesh::Clamp(PolygonId polygon, Flat at) const {
  if (SurelyHolds(polygon, at)) return {at, Height(polygon, at)};

  const SideId first = first_side_[polygon];
  const SideId last = first_side_[polygon + 1] - 1;
  bool inside = false;
  // Rounded corners can turn a short side any way, so being behind one side proves nothing. A ray
  // from a place that is inside crosses an odd number of them.
  Flat nearest = at;
  double gap = kInfinity;
  for (SideId id = first, before = last; id <= last; before = id++) {
    const Flat from = sides_[before].start.at;
    const Flat to = sides_[id].start.at;
    if ((from.y > at.y) != (to.y > at.y) && (Turn(from, to, at) > 0) == (to.y > from.y)) {
      inside = !inside;
    }
    const Flat on_side = Between({from}, {to}, NearestShare(from, to, at)).at;
    if (const double squared = Dot(on_side - at, on_side - at); squared < gap) {
      gap = squared;
      nearest = on_side;
    }
  }
  if (inside) nearest = at;
  return {nearest, Height(polygon, nearest)};
}

std::optional<MeshPoint> Mesh::Nearest(const Spot& spot, double range,
                                       absl::FunctionRef<bool(PolygonId)> accept) const {
  MeshPoint best;
  const auto offer = [&](PolygonId polygon, const Spot& place) {
    const double distance = Distance(place, spot);
    if (std::tie(distance, polygon) < std::tie(range, best.polygon) && accept(polygon)) {
      range = distance;
      best = {polygon, place};
    }
  };
  const auto offer_nearest = [&](PolygonId polygon) { offer(polygon, Clamp(polygon, spot.at)); };
  // A place is mostly on a polygon or just over it, and then only those in its bucket can be
  // nearer.
  const BoxBuckets::Bucket bucket = buckets_.At(spot.at);
  for (const PolygonId polygon : bucket.items) {
    if (SurelyHolds(polygon, spot.at)) offer(polygon, {spot.at, Height(polygon, spot.at)});
  }
  if (best.polygon != kNoNode && range == 0) return best;
  if (range < bucket.clear_range) {
    std::ranges::for_each(bucket.items, offer_nearest);
  } else {
    tree_.Search({InTree(spot), InTree(spot)}, range, offer_nearest);
  }
  return best.polygon == kNoNode ? std::nullopt : std::optional(best);
}

void Mesh::ForEachNear(const Spot& min, const Spot& max,
                       absl::FunctionRef<void(PolygonId)> visit) const {
  tree_.Search({InTree(min), InTree(max)}, 0.0, visit);
}

void Mesh::IndexPolygons() {
  std::vector<Box> boxes(polygon_count());
  for (const Side& side : sides_) {
    boxes[side.polygon].Add(waypost::ToPoint(side.start, UpAxis::kZ));
  }
  for (PolygonId polygon = 0; polygon < polygon_count(); ++polygon) {
    Box& box = boxes[polygon];
    for (const Triangle& triangle : detail(polygon)) {
      for (const Spot& spot : triangle) box.Add({box.min.x, box.min.y, spot.height});
    }
  }
  detail_.shrink_to_fit();
  tree_ = BoxTree(boxes);
  buckets_ = BoxBuckets(boxes, tree_.bounds());
  level_ = tree_.bounds().min.z == tree_.bounds().max.z;
}

}  // namespace waypost
