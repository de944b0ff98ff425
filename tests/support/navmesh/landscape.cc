#include "tests/support/navmesh/landscape.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "server/base/plane.h"
#include "tests/support/navmesh/generated_world.h"

namespace waypost::testing {
namespace {

// Smooth, from -1 to 1, with features about `scale` apart.
double Noise(uint64_t seed, Flat at, double scale) {
  const Flat cell{std::floor(at.x / scale), std::floor(at.y / scale)};
  const auto corner = [&](int dx, int dy) {
    uint64_t bits = seed * 1'000'003 + static_cast<uint64_t>(static_cast<int64_t>(cell.x) + dx);
    bits = bits * 1'000'003 + static_cast<uint64_t>(static_cast<int64_t>(cell.y) + dy);
    for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 29)) * 0x9e3779b97f4a7c15;
    return std::ldexp(static_cast<double>(bits >> 11), -52) - 1;
  };
  const auto ease = [](double share) { return share * share * (3 - 2 * share); };
  const double u = ease(at.x / scale - cell.x);
  return std::lerp(std::lerp(corner(0, 0), corner(1, 0), u),
                   std::lerp(corner(0, 1), corner(1, 1), u), ease(at.y / scale - cell.y));
}

// A place and a heading, in which a building is drawn.
struct Frame {
  Spot origin;
  Flat axis;

  Spot At(double along, double across, double up) const {
    return {origin.at + axis * along + Flat{-axis.y, axis.x} * across, origin.height + up};
  }
};

class Landscaper {
 public:
  Landscaper(uint64_t seed, int size) : seed_(seed), size_(size), dice_(seed) {}

  Landscape Make() && {
    AddGround();
    AddBridges();
    const double hectares = size_ * size_ / 1e4;
    for (int i = 0; i < 2.5 * hectares; ++i) AddHouse();
    for (int i = 0; i < 70 * hectares; ++i) AddTreeOrRock();
    return std::move(landscape_);
  }

 private:
  static constexpr double kRoadSpacing = 128;
  static constexpr double kHalfRoad = 3;
  static constexpr double kStorey = 4;

  // Water stands at height 0.
  double Bedrock(Flat at) const {
    const double cliff = std::clamp(8 * (Noise(seed_ + 1, at, 90) - 0.4), 0.0, 1.0);
    return 7 + 15 * Noise(seed_ + 2, at, 110) + 4 * Noise(seed_ + 3, at, 31) +
           0.7 * Noise(seed_ + 4, at, 9) + 9 * cliff;
  }
  Spot OnGround(Flat at) const { return {at, std::max(0.0, Bedrock(at))}; }

  // Roads wind along both axes. This gives the other coordinate of one.
  double RoadAt(int road, double along, bool along_x) const {
    const double straight = (road + 0.5) * kRoadSpacing;
    return straight + 22 * Noise(seed_ + (along_x ? 5 : 6), {along, straight}, 80);
  }
  double DistanceToRoad(Flat at) const {
    const auto aside = [this](double along, double across, bool along_x) {
      return std::abs(across - RoadAt(static_cast<int>(across / kRoadSpacing), along, along_x));
    };
    return std::min(aside(at.x, at.y, true), aside(at.y, at.x, false));
  }

  AreaId AreaAt(Flat at) const {
    const double height = Bedrock(at);
    if (height < 0) return kWater;
    if (DistanceToRoad(at) < kHalfRoad) return kRoad;
    return height < 9 && Noise(seed_ + 7, at, 45) > 0.15 ? kSwamp : 0;
  }

  void AddTriangle(const Spot& a, Spot b, Spot c, AreaId area) {
    if (Turn(a.at, b.at, c.at) < 0) std::swap(b, c);
    formats::Level& level = landscape_.level;
    const auto first = static_cast<int>(level.vertices.size());
    for (const Spot& corner : {a, b, c}) {
      const Point point = ToPoint(corner, UpAxis::kY);
      level.vertices.push_back({static_cast<float>(std::clamp(point.x, 0.0, size_)),
                                static_cast<float>(point.y),
                                static_cast<float>(std::clamp(point.z, 0.0, size_))});
    }
    level.triangles.push_back({first, first + 1, first + 2});
    landscape_.areas.push_back(area);
  }
  void AddQuad(const std::array<Spot, 4>& corners, AreaId area = 0) {
    AddTriangle(corners[0], corners[1], corners[2], area);
    AddTriangle(corners[0], corners[2], corners[3], area);
  }

  void AddGround() {
    constexpr int kStep = 2;
    for (int row = 0; row < size_; row += kStep) {
      for (int column = 0; column < size_; column += kStep) {
        const Flat at{static_cast<double>(column), static_cast<double>(row)};
        AddQuad({OnGround(at), OnGround(at + Flat{kStep, 0}), OnGround(at + Flat{kStep, kStep}),
                 OnGround(at + Flat{0, kStep})},
                AreaAt(at + Flat{1, 1}));
      }
    }
  }

  // A deck rises from each shore, high enough to swim under.
  void AddBridges() {
    constexpr int kSpan = 2;
    for (const bool along_x : {true, false}) {
      for (int road = 0; (road + 0.5) * kRoadSpacing < size_; ++road) {
        const auto deck = [&](double along, double aside) {
          const auto place = [&](double offset) {
            const double across = RoadAt(road, along, along_x) + offset;
            return along_x ? Flat{along, across} : Flat{across, along};
          };
          const double bed = Bedrock(place(0));
          return Spot{place(aside), std::min(3.5, bed + 1.6 * (2 - bed))};
        };
        for (int along = 0; along < size_; along += kSpan) {
          if (std::min(Bedrock(deck(along, 0).at), Bedrock(deck(along + kSpan, 0).at)) > 2)
            continue;
          AddQuad({deck(along, -kHalfRoad), deck(along + kSpan, -kHalfRoad),
                   deck(along + kSpan, kHalfRoad), deck(along, kHalfRoad)},
                  kRoad);
        }
      }
    }
  }

  Frame AnyFrame() {
    const Flat at{dice_.Real(0, size_), dice_.Real(0, size_)};
    const double angle = dice_.Real(0, 2 * std::numbers::pi);
    return {OnGround(at), {std::cos(angle), std::sin(angle)}};
  }

  // It starts below the ground, and is too steep to climb.
  void AddTreeOrRock() {
    const Frame frame = AnyFrame();
    const bool in_forest = Noise(seed_ + 8, frame.origin.at, 70) > 0;
    if (frame.origin.height == 0 || DistanceToRoad(frame.origin.at) < 2 * kHalfRoad) return;
    if (!in_forest && dice_.Chance(0.8)) return;
    const double radius = in_forest ? dice_.Real(0.4, 1.2) : dice_.Real(2, 6);
    const int sides = dice_.Between(4, 7);
    const auto foot = [&](int i) {
      const double angle = 2 * std::numbers::pi * i / sides;
      return frame.At(radius * std::cos(angle), radius * std::sin(angle), -2);
    };
    for (int i = 0; i < sides; ++i) AddTriangle(foot(i), foot(i + 1), frame.At(0, 0, 9), 0);
  }

  // Each storey has a ramp up to the next, along one wall and then the other. The roof has none, so
  // it is an island.
  void AddHouse() {
    const Frame frame = AnyFrame();
    const double length = dice_.Real(18, 26);
    const double width = dice_.Real(13, 18);
    const int storeys = dice_.Between(1, 4);
    if (frame.origin.height < 2 || DistanceToRoad(frame.At(length / 2, width / 2, 0).at) < 16) {
      return;
    }
    const auto floor = [&](Flat min, Flat max, double near_height, double far_height) {
      AddQuad({frame.At(min.x, min.y, near_height), frame.At(max.x, min.y, far_height),
               frame.At(max.x, max.y, far_height), frame.At(min.x, max.y, near_height)});
    };
    const double top = storeys * kStorey;
    const auto wall = [&](Flat from, Flat to, double bottom) {
      AddQuad({frame.At(from.x, from.y, bottom), frame.At(to.x, to.y, bottom),
               frame.At(to.x, to.y, top), frame.At(from.x, from.y, top)});
    };
    constexpr double kDoorway = 4;
    constexpr double kRamp = 4;
    wall({0, 0}, {0, kDoorway}, kStorey - 1);
    wall({0, kDoorway}, {0, width}, -8);
    wall({0, width}, {length, width}, -8);
    wall({length, width}, {length, 0}, -8);
    wall({length, 0}, {0, 0}, -8);
    floor({0, 0}, {length, width}, 0, 0);
    floor({0, 0}, {length, width}, top, top);
    for (int storey = 1; storey < storeys; ++storey) {
      const double height = storey * kStorey;
      const double ramp = storey % 2 == 0 ? 0 : width - kRamp;
      const double rest = storey % 2 == 0 ? kRamp : 0;
      floor({kRamp, ramp}, {length - kRamp, ramp + kRamp}, height - kStorey, height);
      floor({length - kRamp, ramp}, {length, ramp + kRamp}, height, height);
      floor({0, rest}, {length, rest + width - kRamp}, height, height);
    }
  }

  uint64_t seed_;
  double size_;
  Dice dice_;
  Landscape landscape_;
};

}  // namespace

Landscape MakeLandscape(uint64_t seed, int size) { return Landscaper(seed, size).Make(); }

}  // namespace waypost::testing
