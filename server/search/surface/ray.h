#pragma once

#include "server/base/plane.h"

namespace waypost {

// The part of a line from one place to another.
struct Ray {
  Ray(Flat from, Flat to) : start(from), length(Distance(from, to)) {
    if (length > 0) heading = {(to.x - from.x) / length, (to.y - from.y) / length};
  }

  Flat At(double distance) const { return start + heading * distance; }
  // How far ahead of the start a place is, and how far to the left of the line.
  double Ahead(Flat place) const { return Dot(heading, place - start); }
  double Aside(Flat place) const { return Cross(heading, place - start); }

  Flat start;
  double length;
  Flat heading{1, 0};
};

}  // namespace waypost
