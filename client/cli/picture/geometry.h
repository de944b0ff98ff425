#pragma once

// The plane geometry of pictures, in a file or on the terminal.

#include <algorithm>
#include <array>
#include <limits>
#include <optional>
#include <vector>

#include "client/cli/picture/picture.h"
#include "waypost/v1/graph.pb.h"

namespace waypost::cli {

// The numbers from `low` to `high`; none at first.
struct Span {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void Cover(double at) {
    low = std::min(low, at);
    high = std::max(high, at);
  }
  bool empty() const { return low > high; }
  double length() const { return high - low; }
  bool Meets(Span other) const { return low <= other.high && other.low <= high; }
};

struct Region {
  Span x;
  Span y;

  void Cover(Spot at) {
    x.Cover(at.x);
    y.Cover(at.y);
  }
  bool Holds(Spot at) const { return x.Meets({at.x, at.x}) && y.Meets({at.y, at.y}); }
  bool Meets(const Region& other) const { return x.Meets(other.x) && y.Meets(other.y); }
  Region Grown(double by) const { return {{x.low - by, x.high + by}, {y.low - by, y.high + by}}; }
  std::vector<Spot> Corners() const {
    return {{x.low, y.low}, {x.high, y.low}, {x.high, y.high}, {x.low, y.high}};
  }
};

// Splits a graph's positions into a place as seen from above, and a height.
class GroundPlane {
 public:
  // A waypoint graph does not say which axis is height, so it is the flatter of y and z.
  explicit GroundPlane(const v1::Graph& graph);

  bool y_is_up() const { return y_is_up_; }

  // For a v1::Point or v1::PathPoint.
  template <typename Position>
  Spot Flatten(const Position& at) const {
    return {at.x(), y_is_up_ ? at.z() : at.y()};
  }
  template <typename Position>
  double Height(const Position& at) const {
    return y_is_up_ ? at.y() : at.z();
  }

  Region RegionOf(const v1::Box& box) const;
  std::vector<Spot> OutlineOf(const v1::NavmeshPolygon& polygon) const;
  Span HeightsOf(const v1::NavmeshPolygon& polygon) const;
  std::vector<Spot> OutlineOf(const v1::Shape& shape) const;
  Span HeightsOf(const v1::Shape& shape) const;
  // Whether any of the polygon is in the box, taking it to have all of its heights everywhere.
  bool Reaches(const v1::NavmeshPolygon& polygon, const v1::Box& box) const;
  bool Reaches(const v1::NavmeshPolygon& polygon, const v1::Shape& shape) const;

 private:
  bool y_is_up_;
};

Region BoundsOf(const std::vector<Spot>& outline);
// The part of an outline that lies in a convex one, if any.
std::vector<Spot> ClipOutline(std::vector<Spot> outline, const std::vector<Spot>& convex);
// The part that lies in a region, if any.
std::vector<Spot> ClipOutline(std::vector<Spot> outline, const Region& region);
std::optional<std::array<Spot, 2>> ClipLine(Spot from, Spot to, const Region& region);

// Round numbers in a span, in at most `most` even steps.
std::vector<double> RoundNumbers(Span span, double most);

}  // namespace waypost::cli
