#include "server/search/timed/walker.h"

#include <bit>

namespace waypost {
namespace {

using MoveVisitor = absl::FunctionRef<void(const Motion::Move&)>;

class Walker : public Motion {
 public:
  Walker(NodeId start, double speed) : start_(start), speed_(speed) {}

  Pose start() const final { return {start_}; }
  double SpeedAt(Pose /*pose*/) const final { return 0; }
  bool MayEndAt(Pose /*pose*/) const final { return true; }

 protected:
  void Offer(Pose to, EdgeId edge, double cost, bool aloft, MoveVisitor visit) const {
    if (cost != kInfinity) visit({to, edge, cost / speed_, aloft});
  }

 private:
  NodeId start_;
  double speed_;
};

class CellWalker final : public Walker {
 public:
  CellWalker(const GridView& view, NodeId start, double speed)
      : Walker(start, speed), view_(view), grid_(view.graph()) {}

  Point PositionOf(Pose pose) const override { return grid_.position(pose.node); }

  void ForEachMove(Pose pose, MoveVisitor visit) const override {
    for (uint32_t moves = view_.Moves(grid_.cell(pose.node)); moves != 0; moves &= moves - 1) {
      const NodeId next =
          pose.node + grid_.node(kDirections[static_cast<size_t>(std::countr_zero(moves))]);
      Offer({next}, kNoEdge, view_.StepCost(pose.node, {next}), false, visit);
    }
    for (const Edge& link : grid_.LinksFrom(pose.node)) {
      const auto id = static_cast<EdgeId>(&link - grid_.links().data());
      Offer({link.to}, id, view_.LinkCost(link), true, visit);
    }
  }

 private:
  const GridView& view_;
  const Grid& grid_;
};

class EdgeWalker final : public Walker {
 public:
  EdgeWalker(const WaypointView& view, NodeId start, double speed)
      : Walker(start, speed), view_(view) {}

  Point PositionOf(Pose pose) const override { return view_.graph().position(pose.node); }

  void ForEachMove(Pose pose, MoveVisitor visit) const override {
    EdgeId id = 0;
    for (const Edge& edge : view_.graph().EdgesFrom(pose.node)) {
      Offer({edge.to}, id++, view_.EdgeCost(edge), false, visit);
    }
  }

 private:
  const WaypointView& view_;
};

}  // namespace

std::unique_ptr<Motion> MakeWalker(const GridView& view, NodeId start, double speed) {
  return std::make_unique<CellWalker>(view, start, speed);
}

std::unique_ptr<Motion> MakeWalker(const WaypointView& view, NodeId start, double speed) {
  return std::make_unique<EdgeWalker>(view, start, speed);
}

}  // namespace waypost
