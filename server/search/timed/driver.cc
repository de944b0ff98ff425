#include "server/search/timed/driver.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "absl/strings/str_cat.h"

namespace waypost {
namespace {

constexpr double kFewestSpeeds = 4;
constexpr double kMostSpeeds = 250;
constexpr double kSpeedSlack = 1 + 1e-9;
constexpr uint8_t kAnyHeading = kDirections.size();
constexpr uint8_t kInitialSpeed = 255;

struct Manner {
  uint8_t heading = kAnyHeading;
  uint8_t level = 0;
  // Straight moves to go before it may turn.
  uint16_t held = 0;
};

class Driver final : public Motion {
 public:
  Driver(const GridView& view, NodeId start, double top_speed, int levels, const Vehicle& vehicle)
      : view_(view),
        grid_(view.graph()),
        start_(start),
        top_speed_(top_speed),
        levels_(levels),
        vehicle_(vehicle) {}

  Pose start() const override {
    Manner manner{.level = vehicle_.initial_speed > 0 ? kInitialSpeed : uint8_t{0}};
    double best = -kInfinity;
    for (uint8_t i = 0; vehicle_.heading && i < (view_.diagonals() ? 8 : 4); ++i) {
      const auto [x, y] = kDirections[i];
      const double along = (x * vehicle_.heading->x + y * vehicle_.heading->y) / std::hypot(x, y);
      if (along > best) manner.heading = i;
      best = std::max(best, along);
    }
    return PoseOf(start_, manner);
  }

  Point PositionOf(Pose pose) const override { return grid_.position(pose.node); }
  double SpeedAt(Pose pose) const override { return SpeedOf(MannerOf(pose).level); }
  bool MayEndAt(Pose pose) const override { return !vehicle_.stop_at_goal || SpeedAt(pose) == 0; }

  void ForEachMove(Pose pose, absl::FunctionRef<void(const Move&)> visit) const override {
    const Manner now = MannerOf(pose);
    const double speed = SpeedOf(now.level);
    for (uint32_t moves = view_.Moves(grid_.cell(pose.node)); moves != 0; moves &= moves - 1) {
      Manner next{static_cast<uint8_t>(std::countr_zero(moves))};
      const bool turns = now.heading != kAnyHeading && now.heading != next.heading;
      if (turns && !MayTurn(now, next.heading)) continue;
      next.held = static_cast<uint16_t>(std::max(turns ? vehicle_.turn_spacing : now.held, 1U) - 1);
      const NodeId to = pose.node + grid_.node(kDirections[next.heading]);
      const double length = view_.StepCost(pose.node, {to});
      // Over a length, the square of the speed changes by up to twice it times the acceleration.
      const double reach = LevelOf(2 * vehicle_.acceleration * length) * kSpeedSlack;
      const double level = LevelOf(speed * speed);
      const auto lowest = static_cast<int>(std::ceil(std::max(level - reach, 0.0)));
      const auto highest = static_cast<int>(std::min<double>(level + reach, levels_));
      for (int i = lowest; i <= highest; ++i) {
        next.level = static_cast<uint8_t>(i);
        const double arrives_at = SpeedOf(next.level);
        visit({PoseOf(to, next), kNoEdge, Duration(length, speed, arrives_at), false,
               speed != arrives_at || speed == 0});
      }
    }
    if (speed > 0) return;
    for (const Edge& link : grid_.LinksFrom(pose.node)) {
      const auto id = static_cast<EdgeId>(&link - grid_.links().data());
      const double cost = view_.LinkCost(link);
      if (cost != kInfinity) visit({PoseOf(link.to, now), id, cost / top_speed_, true});
    }
  }

 private:
  static Pose PoseOf(NodeId node, Manner manner) { return {node, std::bit_cast<uint32_t>(manner)}; }
  static Manner MannerOf(Pose pose) { return std::bit_cast<Manner>(pose.manner); }

  double LevelOf(double square) const { return square * levels_ / (top_speed_ * top_speed_); }
  double SpeedOf(uint8_t level) const {
    return level == kInitialSpeed ? vehicle_.initial_speed
                                  : top_speed_ * std::sqrt(static_cast<double>(level) / levels_);
  }

  bool MayTurn(Manner now, uint8_t heading) const {
    const Cell from = kDirections[now.heading];
    const Cell to = kDirections[heading];
    return from.x * to.x + from.y * to.y >= (view_.diagonals() ? 1 : 0) && now.held == 0 &&
           SpeedOf(now.level) <= vehicle_.turn_speed.value_or(kInfinity) * kSpeedSlack;
  }

  // From rest to rest it speeds up and then brakes, as hard as it can.
  double Duration(double length, double from, double to) const {
    if (from + to > 0) return 2 * length / (from + to);
    const double peak = std::min(std::sqrt(vehicle_.acceleration * length), top_speed_);
    return length / peak + peak / vehicle_.acceleration;
  }

  const GridView& view_;
  const Grid& grid_;
  NodeId start_;
  double top_speed_;
  int levels_;
  Vehicle vehicle_;
};

double CellsToReach(double top_speed, const GridView& view, const Vehicle& vehicle) {
  return std::ceil(top_speed * top_speed /
                   (2 * vehicle.acceleration * view.cost_floor().cost_per_length));
}

}  // namespace

absl::Status CheckDriver(const GridView& view, double top_speed, const Vehicle& vehicle) {
  const double cells = CellsToReach(top_speed, view, vehicle);
  if (cells > kMostSpeeds) {
    return absl::InvalidArgumentError(
        absl::StrCat("timing.vehicle needs ", cells, " cells to reach its speed, and the most is ",
                     kMostSpeeds, "; raise its acceleration or lower timing.speed"));
  }
  return absl::OkStatus();
}

std::unique_ptr<Motion> MakeDriver(const GridView& view, NodeId start, double top_speed,
                                   const Vehicle& vehicle) {
  const double cells = CellsToReach(top_speed, view, vehicle);
  return std::make_unique<Driver>(view, start, top_speed,
                                  static_cast<int>(std::max(cells, kFewestSpeeds)), vehicle);
}

}  // namespace waypost
