#include "tests/cuts/model/solids.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace waypost::testing {
namespace {

constexpr double kInset = 1e-4;
constexpr double kFullTurn = 2 * std::numbers::pi;

Flat Heading(double angle) { return {std::cos(angle), std::sin(angle)}; }

bool Encloses(std::span<const Flat> ring, Flat at) {
  for (size_t i = 0; i < ring.size(); ++i) {
    if (Turn(ring[i], ring[(i + 1) % ring.size()], at) <= 1e-13) return false;
  }
  return true;
}

Ring Circle(Flat centre, double radius) {
  Ring ring;
  for (int i = 0; i < 48; ++i) ring.push_back(centre + Heading(kFullTurn * i / 48) * radius);
  return ring;
}

Ring Rectangle(Flat centre, Flat half, double angle) {
  const Flat x = Heading(angle) * half.x;
  const Flat y = Flat{-std::sin(angle), std::cos(angle)} * half.y;
  return {centre - x - y, centre + x - y, centre + x + y, centre - x + y};
}

void AddSlab(ModelSolid& solid, Ring inner, Ring outer, double low, double high) {
  solid.inner.push_back({std::move(inner), low + kInset, high - kInset});
  solid.outer.push_back({std::move(outer), low - kInset, high + kInset});
}

// A cut reaches 0.9% past a circle, and a ring falls 0.3% short of its own.
constexpr double kRoundedOut = 1.012;

void MakeSphere(ModelSolid& solid, const Spot& centre, double radius, UpAxis up) {
  solid.shape = Sphere{ToPoint(centre, up), radius};
  for (const double share : {0.0, 0.2, 0.4, 0.6, 0.8}) {
    const double rise = radius * (share + 0.2);
    const auto section = [radius](double at) {
      return radius * std::sqrt(std::max(0.0, 1 - at * at));
    };
    AddSlab(solid, Circle(centre.at, 0.999 * section(share + 0.2)),
            Circle(centre.at, kRoundedOut * section(share)), centre.height - rise,
            centre.height + rise);
  }
}

// A star is not convex, but is made of triangles round its middle.
void MakeStar(ModelSolid& solid, Dice& dice, double size, double low, double high, UpAxis up) {
  const int count = dice.Between(3, 9);
  const double first = dice.Real(0, kFullTurn);
  Ring star;
  Polygon polygon{{}, low, high};
  for (int i = 0; i < count; ++i) {
    const double angle = first + kFullTurn * (i + dice.Real(0, 0.4)) / count;
    star.push_back(Heading(angle) * (size * dice.Real(0.2, 1)));
    polygon.corners.push_back(ToPoint({solid.centre + star.back(), 0}, up));
  }
  if (dice.Chance(0.5)) std::ranges::reverse(polygon.corners);
  solid.shape = polygon;
  for (size_t i = 0; i < star.size(); ++i) {
    const auto slice = [&](double scale) {
      return Ring{solid.centre, solid.centre + star[i] * scale,
                  solid.centre + star[(i + 1) % star.size()] * scale};
    };
    AddSlab(solid, slice(0.998), slice(1.0002), low, high);
  }
}

}  // namespace

Approach Nearest(std::span<const Flat> first, std::span<const Flat> second) {
  if (Encloses(first, second[0])) return {second[0], second[0], 0};
  if (Encloses(second, first[0])) return {first[0], first[0], 0};
  Approach best;
  const auto offer = [&best](Flat a, Flat b) {
    if (const double squared = Dot(a - b, a - b); squared < best.gap) best = {a, b, squared};
  };
  for (size_t i = 0; i < first.size(); ++i) {
    const Flat a = first[i];
    const Flat b = first[(i + 1) % first.size()];
    for (size_t j = 0; j < second.size(); ++j) {
      const Flat c = second[j];
      const Flat d = second[(j + 1) % second.size()];
      const double before = Turn(c, d, a);
      const double after = Turn(c, d, b);
      // Two sides along one line may seem to cross anywhere.
      if (before * after < -1e-20 && Turn(a, b, c) * Turn(a, b, d) < -1e-20) {
        const Flat crossing = a + (b - a) * (before / (before - after));
        return {crossing, crossing, 0};
      }
      offer(a, c + (d - c) * NearestShare(c, d, a));
      offer(a + (b - a) * NearestShare(a, b, c), c);
    }
  }
  best.gap = std::sqrt(best.gap);
  return best;
}

ModelSolid RandomSolid(Dice& dice, Spot spot, double size, bool tidy, UpAxis up) {
  const auto tidied = [tidy](double value) { return tidy ? std::ceil(4 * value) / 4 : value; };
  spot.at = {tidied(spot.at.x), tidied(spot.at.y)};
  const Flat half{tidied(size * dice.Real(0.02, 1)), tidied(size * dice.Real(0.1, 1))};
  const Flat inset{kInset, kInset};
  const double low = spot.height + (dice.Chance(0.1) ? dice.Real(0.1, 1) : -dice.Real(0.05, 3));
  const double high = std::max(low, spot.height) + dice.Real(0.05, 3);
  ModelSolid solid{{}, {}, {}, spot.at, 1.5 * size + 0.5};
  switch (dice.Between(tidy ? -4 : 0, 4)) {
    case 1: {
      const double degrees = dice.Chance(0.3) ? 45.0 * dice.Between(-8, 8) : dice.Real(-360, 360);
      solid.shape = TurnedBox{ToPoint({spot.at, (low + high) / 2}, up),
                              ToPoint({half, (high - low) / 2}, up), degrees};
      const double angle = kFullTurn * degrees / 360;
      AddSlab(solid, Rectangle(spot.at, half - inset, angle),
              Rectangle(spot.at, half + inset, angle), low, high);
      break;
    }
    case 2:
      solid.shape = Cylinder{ToPoint({spot.at, low}, up), half.y, high - low};
      AddSlab(solid, Circle(spot.at, half.y - kInset), Circle(spot.at, kRoundedOut * half.y), low,
              high);
      break;
    case 3:
      MakeSphere(solid, {spot.at, spot.height + dice.Real(-1.1, 1.1) * half.y}, half.y, up);
      break;
    case 4:
      MakeStar(solid, dice, size, low, high, up);
      break;
    default:
      solid.shape = Box{ToPoint({spot.at - half, low}, up), ToPoint({spot.at + half, high}, up)};
      AddSlab(solid, Rectangle(spot.at, half - inset, 0), Rectangle(spot.at, half + inset, 0), low,
              high);
  }
  return solid;
}

Ring PartInside(std::span<const Spot> triangle, const Slab& slab) {
  std::vector<Spot> part(triangle.begin(), triangle.end());
  const auto keep = [&part](auto depth) {
    std::vector<Spot> kept;
    for (size_t i = 0; i < part.size(); ++i) {
      const Spot& next = part[(i + 1) % part.size()];
      const double here = depth(part[i]);
      if (here > 0) kept.push_back(part[i]);
      if ((here > 0) != (depth(next) > 0)) {
        kept.push_back(Between(part[i], next, here / (here - depth(next))));
      }
    }
    part = std::move(kept);
  };
  keep([&](const Spot& spot) { return spot.height - slab.low; });
  keep([&](const Spot& spot) { return slab.high - spot.height; });
  for (size_t i = 0; i < slab.ring.size() && !part.empty(); ++i) {
    const Flat to = slab.ring[(i + 1) % slab.ring.size()];
    keep([&](const Spot& spot) { return Turn(slab.ring[i], to, spot.at); });
  }
  Ring ring;
  for (const Spot& spot : part) ring.push_back(spot.at);
  if (Turn(triangle[0].at, triangle[1].at, triangle[2].at) < 0) std::ranges::reverse(ring);
  return ring;
}

}  // namespace waypost::testing
