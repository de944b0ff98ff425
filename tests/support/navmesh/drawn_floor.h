#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// A level floor of unit squares, drawn with `.` and `#`. It cuts itself into a navmesh at random,
// and knows its own shortest paths by other means: a graph of the wall corners that see each other.
class DrawnFloor {
 public:
  struct Link {
    Flat from;
    Flat to;
    double cost = 0;
  };

  // The floor is turned by `angle` round the origin, so that few coordinates are exact.
  DrawnFloor(std::vector<std::string> rows, double angle, UpAxis up_axis);

  // Rectangles and triangles, whose sides often meet in part.
  Navmesh Cut(Dice& dice, const std::vector<Link>& links);
  // Blocks or opens the whole rectangle of the last Cut that holds a place.
  void SetOpen(Flat at, bool open);
  // A point inside each polygon of that rectangle.
  std::vector<Point> PointsInRectangleAt(Flat at) const;

  Point InWorld(Flat at) const;
  Flat OnPlan(const Point& point) const;
  // In an open square, and often on its side or corner.
  std::optional<Flat> AnyPlace(Dice& dice) const;

  // Whether a straight walk stays on the floor, and slips between no two walls that touch.
  bool IsClear(Flat from, Flat to) const;
  // Infinite if there is no path.
  double ShortestLength(Flat from, Flat to) const;

 private:
  bool IsOpen(int x, int y) const;
  bool IsOnFloor(Flat at) const;
  bool IsPinched(Flat at) const;
  const CellBox& RectangleAt(Flat at) const;
  void CutRectangles(Dice& dice);

  std::vector<std::string> rows_;
  int width_;
  int height_;
  Flat axis_;
  UpAxis up_axis_;
  std::vector<CellBox> rectangles_;
  std::vector<Link> links_;
};

}  // namespace waypost::testing
