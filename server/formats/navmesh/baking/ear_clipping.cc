#include "server/formats/navmesh/baking/ear_clipping.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "server/base/plane.h"

namespace waypost::formats {
namespace {

// The face as seen along the axis that shows most of it, from the side where it goes anticlockwise.
std::vector<Flat> Flatten(const std::vector<int>& corners, const Level& level) {
  std::vector<Flat> best;
  double best_area = -1;
  for (size_t axis = 0; axis < 3; ++axis) {
    std::vector<Flat> view;
    double area = 0;
    for (const int corner : corners) {
      const std::array<float, 3>& vertex = level.vertices[static_cast<size_t>(corner)];
      const Flat at{vertex[axis], vertex[(axis + 1) % 3]};
      if (!view.empty()) area += Turn(view.front(), view.back(), at);
      view.push_back(at);
    }
    if (std::abs(area) <= best_area) continue;
    for (Flat& at : view) at.x = area < 0 ? -at.x : at.x;
    best = std::move(view);
    best_area = std::abs(area);
  }
  return best;
}

// Whether the corner after `before` can be cut off.
bool IsEar(const std::vector<Flat>& face, size_t before) {
  const Flat a = face[before];
  const Flat b = face[(before + 1) % face.size()];
  const Flat c = face[(before + 2) % face.size()];
  return Turn(a, b, c) > 0 && std::ranges::none_of(face, [&](Flat p) {
           return p != a && p != b && p != c &&
                  std::min({Turn(a, b, p), Turn(b, c, p), Turn(c, a, p)}) >= 0;
         });
}

}  // namespace

void AddFace(std::vector<int> corners, Level& level) {
  std::vector<Flat> face = corners.size() > 3 ? Flatten(corners, level) : std::vector<Flat>();
  size_t before = 0;
  for (size_t misses = 0; corners.size() > 3 && misses < corners.size(); before %= corners.size()) {
    if (!IsEar(face, before)) {
      ++before;
      ++misses;
      continue;
    }
    const size_t ear = (before + 1) % corners.size();
    level.triangles.push_back({corners[before], corners[ear], corners[(ear + 1) % corners.size()]});
    corners.erase(corners.begin() + static_cast<ptrdiff_t>(ear));
    face.erase(face.begin() + static_cast<ptrdiff_t>(ear));
    misses = 0;
  }
  // One triangle is left, unless the face crosses itself or has no area.
  for (size_t i = 2; i < corners.size(); ++i) {
    level.triangles.push_back({corners[0], corners[i - 1], corners[i]});
  }
}

}  // namespace waypost::formats
