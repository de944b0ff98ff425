#include "client/cli/picture/overlaps.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace waypost::cli {
namespace {

// In pixels.
constexpr double kLineWidth = 3;
constexpr double kLeastOverlap = 12;
constexpr double kShift = 6;

// Where a path has been, to the width of its line.
class Trail {
 public:
  explicit Trail(const Viewport& viewport) : viewport_(viewport) {}

  // Gives whether much of the line runs along the trail.
  bool Extend(Spot from, Spot to) {
    constexpr double kMostSamples = 8192;
    const Spot a = viewport_.ToPixels(from);
    const Spot b = viewport_.ToPixels(to);
    const double length = std::hypot(b.x - a.x, b.y - a.y);
    if (!(length > 0)) return false;
    const Spot heading{(b.x - a.x) / length, (b.y - a.y) / length};
    const auto samples = static_cast<int>(std::ceil(std::min(length, kMostSamples)));
    double hidden = 0;
    for (int i = 0; i < samples; ++i) {
      const double along = length * i / samples;
      const Spot at{a.x + heading.x * along, a.y + heading.y * along};
      if (std::max(std::abs(at.x), std::abs(at.y)) > kMostSamples) continue;
      const Visit visit{heading, walked_ + along};
      const Visit& first =
          visits_.try_emplace({std::floor(at.x / kLineWidth), std::floor(at.y / kLineWidth)}, visit)
              .first->second;
      const bool parallel =
          std::abs(first.heading.x * heading.x + first.heading.y * heading.y) > 0.9;
      if (parallel && visit.walked - first.walked > 2 * kLineWidth) hidden += length / samples;
    }
    walked_ += length;
    return hidden > std::min(kLeastOverlap, length / 2);
  }

 private:
  struct Visit {
    Spot heading;
    double walked;
  };

  const Viewport& viewport_;
  absl::flat_hash_map<std::pair<double, double>, Visit> visits_;
  double walked_ = 0;
};

}  // namespace

std::vector<std::array<Spot, 2>> TakeOverlaps(std::vector<std::array<Spot, 2>>& path,
                                              const Viewport& viewport) {
  Trail trail(viewport);
  std::vector<std::array<Spot, 2>> moved;
  for (const auto& [from, to] : std::exchange(path, {})) {
    if (!trail.Extend(from, to)) {
      path.push_back({from, to});
      continue;
    }
    const double share = (viewport.y_points_up ? -kShift : kShift) / viewport.scale /
                         std::hypot(to.x - from.x, to.y - from.y);
    const Spot aside{(from.y - to.y) * share, (to.x - from.x) * share};
    moved.push_back({{{from.x + aside.x, from.y + aside.y}, {to.x + aside.x, to.y + aside.y}}});
  }
  return moved;
}

}  // namespace waypost::cli
