#include "server/search/steering/velocity_program.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace waypost {
namespace {

class VelocityProgram {
 public:
  VelocityProgram(std::span<const VelocityLimit> limits, size_t hard, Flat wish, double max_speed)
      : limits_(limits), hard_(hard), wish_(wish), max_speed_(max_speed) {}

  std::optional<Flat> Solve(double slack) const {
    const double rounding = 1e-12 * max_speed_;
    Flat best = Squared(wish_) > max_speed_ * max_speed_ ? Unit(wish_) * max_speed_ : wish_;
    for (size_t i = 0; i < limits_.size(); ++i) {
      const VelocityLimit limit = Loosened(i, slack);
      if (limit.Breach(best) <= rounding) continue;
      // The best velocity is now on this limit's line.
      const double room = max_speed_ * max_speed_ - limit.least * limit.least;
      if (room < 0) return std::nullopt;
      const Flat foot = limit.normal * limit.least;
      const Flat along = LeftOf(limit.normal);
      double high = std::sqrt(room);
      double low = -high;
      for (size_t k = 0; k < i; ++k) {
        const VelocityLimit earlier = Loosened(k, slack);
        const double slope = Dot(earlier.normal, along);
        const double breach = earlier.Breach(foot) - rounding;
        if (slope == 0 && breach > 0) return std::nullopt;
        const double bound = breach / slope;
        low = slope > 0 ? std::max(low, bound) : low;
        high = slope < 0 ? std::min(high, bound) : high;
      }
      if (low > high) return std::nullopt;
      best = foot + along * std::clamp(Dot(wish_, along), low, high);
    }
    return best;
  }

 private:
  VelocityLimit Loosened(size_t index, double slack) const {
    return {limits_[index].normal, limits_[index].least - (index < hard_ ? 0 : slack)};
  }

  std::span<const VelocityLimit> limits_;
  size_t hard_;
  Flat wish_;
  double max_speed_;
};

}  // namespace

std::optional<Flat> FindVelocity(std::span<const VelocityLimit> limits, Flat wish,
                                 double max_speed) {
  return VelocityProgram(limits, limits.size(), wish, max_speed).Solve(0);
}

Flat ChooseVelocity(std::span<const VelocityLimit> limits, size_t hard, Flat wish,
                    double max_speed) {
  const VelocityProgram program(limits, hard, wish, max_speed);
  if (const std::optional<Flat> best = program.Solve(0)) return *best;
  // With this much slack, standing still keeps to all.
  double enough = 0;
  for (const VelocityLimit& limit : limits.subspan(hard)) enough = std::max(enough, limit.least);
  for (const double share : {0.25, 0.5}) {
    if (const std::optional<Flat> best = program.Solve(share * enough)) return *best;
  }
  // It can then do little, but must not do nothing.
  Flat away = wish;
  for (const VelocityLimit& limit : limits.subspan(hard))
    away = away + limit.normal * std::max(limit.least, 0.0);
  return VelocityProgram(limits, hard, away, max_speed).Solve(enough).value_or(Flat());
}

}  // namespace waypost
