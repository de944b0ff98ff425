#include "server/graph/waypoint/point_index.h"

#include <array>
#include <nanoflann.hpp>
#include <utility>

#include "server/base/hot_code.h"

namespace waypost {
namespace {

// The method names of these two are nanoflann's.
// NOLINTBEGIN(readability-identifier-naming)
struct PointSource {
  const std::vector<Point>& points;

  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t node, size_t axis) const {
    const Point& point = points[node];
    return std::array{point.x, point.y, point.z}[axis];
  }
  template <typename Bounds>
  bool kdtree_get_bbox(Bounds& /*bounds*/) const {
    return false;
  }
};

// Hands every node within `range` to `visit`, which may lower the range.
struct RangeVisitor {
  const double& range;
  absl::FunctionRef<void(NodeId)> visit;

  // A little wide, because nanoflann leaves out points at exactly this distance.
  double worstDist() const { return range * range * (1 + 1e-9) + 1e-300; }
  bool addPoint(double /*squared_distance*/, NodeId node) const {
    visit(node);
    return true;
  }
  static bool full() { return true; }
};
// NOLINTEND(readability-identifier-naming)

}  // namespace

class PointIndex::Tree {
 public:
  explicit Tree(const std::vector<Point>& points)
      : source_{points}, tree_(3, source_, {kLeafSize}), bytes_(tree_.usedMemory(tree_)) {}

  size_t bytes() const { return bytes_; }

  void Search(const Point& centre, RangeVisitor visitor) const {
    const std::array query{centre.x, centre.y, centre.z};
    tree_.findNeighbors(visitor, query.data(), {});
  }

 private:
  static constexpr size_t kLeafSize = 16;

  PointSource source_;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, PointSource>,
                                      PointSource, 3, NodeId>
      tree_;
  size_t bytes_;
};

PointIndex::PointIndex(std::vector<Point> points) : points_(std::move(points)) {
  MakeHot(points_);
  tree_ = std::make_unique<Tree>(points_);
}

PointIndex::~PointIndex() = default;

size_t PointIndex::bytes() const { return HeapBytes(points_) + tree_->bytes(); }

NodeId PointIndex::Nearest(const Point& centre, double range,
                           absl::FunctionRef<bool(NodeId)> accept) const {
  NodeId best = kNoNode;
  tree_->Search(centre, {range, [&](NodeId node) {
                           const double distance = Distance(centre, points_[node]);
                           if (std::pair{distance, node} < std::pair{range, best} && accept(node)) {
                             range = distance;
                             best = node;
                           }
                         }});
  return best;
}

void PointIndex::ForEachWithin(const Point& centre, double range,
                               absl::FunctionRef<void(NodeId)> visit) const {
  tree_->Search(centre, {range, [&](NodeId node) {
                           if (Distance(centre, points_[node]) <= range) visit(node);
                         }});
}

}  // namespace waypost
