#include "server/graph/navmesh/box_tree.h"

#include <algorithm>
#include <numeric>

namespace waypost {

BoxTree::BoxTree(const std::vector<Box>& boxes) {
  if (boxes.empty()) return;
  std::vector<uint32_t> items(boxes.size());
  std::iota(items.begin(), items.end(), 0);
  nodes_.reserve(2 * boxes.size() - 1);
  Build(boxes, items.data(), items.data() + items.size());
}

// Halves the items along the longest side of their box.
void BoxTree::Build(const std::vector<Box>& boxes, uint32_t* first, uint32_t* last) {
  Box box;
  for (const uint32_t* item = first; item != last; ++item) {
    box.Add(boxes[*item].min);
    box.Add(boxes[*item].max);
  }
  const size_t node = nodes_.size();
  nodes_.push_back({box, 0, *first});
  if (last - first == 1) return;
  double Point::*axis = &Point::x;
  for (double Point::*other : {&Point::y, &Point::z}) {
    if (box.max.*other - box.min.*other > box.max.*axis - box.min.*axis) axis = other;
  }
  uint32_t* middle = first + (last - first) / 2;
  std::ranges::nth_element(first, middle, last, {}, [&](uint32_t item) {
    return boxes[item].min.*axis + boxes[item].max.*axis;
  });
  Build(boxes, first, middle);
  nodes_[node].second_child = static_cast<uint32_t>(nodes_.size());
  Build(boxes, middle, last);
}

}  // namespace waypost
