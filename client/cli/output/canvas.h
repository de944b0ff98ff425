#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace waypost::cli {

// What one character of a picture shows. Where several fall on it, the last of these wins.
enum class Ink : uint8_t {
  kNone,
  kGround,
  kCheap,
  kCostly,
  kNeedsAbility,
  kDanger,
  kObstacle,
  kWall,
  kEdge,
  kShutDoor,
  kNode,
  kPath,
  kLink,
  kGoal,
  kStart,
};

// A picture made of characters, with column 0 and row 0 at the top left.
class Canvas {
 public:
  struct Point {
    double column = 0;
    double row = 0;
  };

  Canvas(int columns, int rows);

  // What falls outside the picture is left out. A line takes time for all of its length.
  void Dot(Point at, Ink ink);
  void Line(Point from, Point to, Ink ink);
  // Inks the characters whose centres are in a convex outline.
  void Fill(const std::vector<Point>& corners, Ink ink);

  // The picture, and a line that explains the characters in it.
  std::string Render(bool colour) const;

 private:
  int columns_;
  std::vector<std::vector<Ink>> rows_;
};

}  // namespace waypost::cli
