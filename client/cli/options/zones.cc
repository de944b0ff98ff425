#include "client/cli/options/zones.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "client/cli/options/values.h"
#include "waypost/query.h"

namespace waypost::cli {
namespace {

// The largest coordinate that the API takes.
constexpr double kFarthest = 1e15;

v1::Point PointOf(std::span<const double> axes, double default_z = 0) {
  return At(axes[0], axes[1], axes.size() > 2 ? axes[2] : default_z).position();
}

// Any two opposite corners will do.
v1::Box BoxOf(std::span<const double> numbers) {
  const size_t axes = numbers.size() / 2;
  std::vector<double> low;
  std::vector<double> high;
  for (size_t i = 0; i < axes; ++i) {
    low.push_back(std::min(numbers[i], numbers[i + axes]));
    high.push_back(std::max(numbers[i], numbers[i + axes]));
  }
  v1::Box box;
  *box.mutable_min() = PointOf(low, -kFarthest);
  *box.mutable_max() = PointOf(high, kFarthest);
  return box;
}

// By the parity of the sides that a ray along x crosses.
bool PolygonHolds(const v1::Polygon& polygon, double x, double y) {
  bool inside = false;
  for (int i = 0; i < polygon.corners_size(); ++i) {
    const v1::Point& a = polygon.corners(i);
    const v1::Point& b = polygon.corners((i + 1) % polygon.corners_size());
    const double side = (a.x() - x) * (b.y() - y) - (a.y() - y) * (b.x() - x);
    const bool between = (a.x() - x) * (b.x() - x) + (a.y() - y) * (b.y() - y) <= 0;
    if (side == 0 && between) return true;
    if ((a.y() > y) != (b.y() > y) && (side > 0) == (b.y() > a.y())) inside = !inside;
  }
  return inside;
}

}  // namespace

std::optional<v1::Zone> ToZone(std::string_view text) {
  const size_t colon = text.find(':');
  const std::string_view shape = text.substr(0, colon);
  const std::vector<double> numbers = ToNumbers(text.substr(colon + 1));
  const size_t count = numbers.size();
  v1::Zone zone;
  if (shape == "disc" && (count == 3 || count == 4)) {
    *zone.mutable_sphere()->mutable_centre() = PointOf(std::span(numbers).first(count - 1));
    zone.mutable_sphere()->set_radius(numbers.back());
  } else if (shape == "box" && (count == 4 || count == 6)) {
    *zone.mutable_box() = BoxOf(numbers);
  } else if (shape == "polygon" && count >= 6 && count % 2 == 0) {
    for (size_t i = 0; i < count; i += 2) {
      // An outline has no height, so the second number serves for y or z, whichever is level.
      *zone.mutable_polygon()->add_corners() =
          PointOf(std::span(numbers).subspan(i, 2), numbers[i + 1]);
    }
  } else {
    return std::nullopt;
  }
  return zone;
}

bool ZoneHolds(const v1::Zone& zone, double x, double y) {
  if (zone.has_sphere()) {
    const v1::Point& centre = zone.sphere().centre();
    return std::hypot(x - centre.x(), y - centre.y()) <= zone.sphere().radius();
  }
  if (zone.has_box()) {
    const v1::Box& box = zone.box();
    return x >= box.min().x() && x <= box.max().x() && y >= box.min().y() && y <= box.max().y();
  }
  return PolygonHolds(zone.polygon(), x, y);
}

}  // namespace waypost::cli
