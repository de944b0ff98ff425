#include "tests/support/navmesh/drawn_floor.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace waypost::testing {
namespace {

constexpr double kSlack = 1e-7;

Flat At(int x, int y) { return {static_cast<double>(x), static_cast<double>(y)}; }
int Floor(double value) { return static_cast<int>(std::floor(value)); }

// Whether two sides lie along one line, face each other and overlap.
bool Meet(Flat a, Flat b, Flat c, Flat d) {
  return Turn(a, b, c) == 0 && Turn(a, b, d) == 0 && NearestShare(a, b, d) < NearestShare(a, b, c);
}

}  // namespace

DrawnFloor::DrawnFloor(std::vector<std::string> rows, double angle, UpAxis up_axis)
    : rows_(std::move(rows)),
      width_(static_cast<int>(rows_[0].size())),
      height_(static_cast<int>(rows_.size())),
      axis_{std::cos(angle), std::sin(angle)},
      up_axis_(up_axis) {}

bool DrawnFloor::IsOpen(int x, int y) const {
  return x >= 0 && y >= 0 && x < width_ && y < height_ &&
         rows_[static_cast<size_t>(y)][static_cast<size_t>(x)] != '#';
}

Point DrawnFloor::InWorld(Flat at) const {
  return ToPoint({axis_ * at.x + Flat{-axis_.y, axis_.x} * at.y, 7}, up_axis_);
}

Flat DrawnFloor::OnPlan(const Point& point) const {
  const Flat at = ToSpot(point, up_axis_).at;
  return {Dot(axis_, at), Cross(axis_, at)};
}

void DrawnFloor::CutRectangles(Dice& dice) {
  rectangles_.clear();
  const auto is_free = [this](const CellBox& box) {
    bool free = true;
    box.ForEach([&](Cell cell) {
      free = free && IsOpen(cell.x, cell.y) &&
             std::ranges::none_of(rectangles_, [&](const CellBox& r) { return r.Contains(cell); });
    });
    return free;
  };
  const int most = dice.Between(0, 12);
  CellBox{{0, 0}, {width_ - 1, height_ - 1}}.ForEach([&](Cell cell) {
    CellBox box{cell, cell};
    if (!is_free(box)) return;
    for (int left = dice.Between(0, most); left > 0; --left) {
      const CellBox larger{cell, box.max + (dice.Chance(0.5) ? Cell{1, 0} : Cell{0, 1})};
      if (is_free(larger)) box = larger;
    }
    rectangles_.push_back(box);
  });
}

Navmesh DrawnFloor::Cut(Dice& dice, const std::vector<Link>& links) {
  CutRectangles(dice);
  std::vector<std::vector<Flat>> polygons;
  for (const auto& [min, max] : rectangles_) {
    const Flat a = At(min.x, min.y);
    const Flat b = At(max.x + 1, min.y);
    const Flat c = At(max.x + 1, max.y + 1);
    const Flat d = At(min.x, max.y + 1);
    if (dice.Chance(0.6)) {
      polygons.push_back({a, b, c, d});
    } else {
      polygons.insert(polygons.end(), {{a, b, c}, {c, d, a}});
    }
  }
  MeshBuilder builder(up_axis_);
  for (const std::vector<Flat>& polygon : polygons) {
    std::vector<Point> corners;
    for (const Flat corner : polygon) corners.push_back(InWorld(corner));
    Require(builder.AddPolygon(corners));
  }
  for (uint32_t p = 0; p < polygons.size(); ++p) {
    for (uint32_t q = 0; q < p; ++q) {
      const std::vector<Flat>& ours = polygons[p];
      const std::vector<Flat>& theirs = polygons[q];
      for (uint32_t i = 0; i < ours.size(); ++i) {
        for (uint32_t j = 0; j < theirs.size(); ++j) {
          if (Meet(ours[i], ours[(i + 1) % ours.size()], theirs[j],
                   theirs[(j + 1) % theirs.size()])) {
            Require(builder.AddJoin({p, i, q, j}));
          }
        }
      }
    }
  }
  for (const Link& link : links_ = links) {
    Require(
        builder.AddLink({InWorld(link.from), InWorld(link.to), {false, link.cost, {}, 0, 0}, {}}));
  }
  return std::move(builder).Build().value();
}

const CellBox& DrawnFloor::RectangleAt(Flat at) const {
  return *std::ranges::find_if(rectangles_, [&](const CellBox& box) {
    return box.Contains({Floor(at.x), Floor(at.y)});
  });
}

void DrawnFloor::SetOpen(Flat at, bool open) {
  RectangleAt(at).ForEach([&](Cell cell) {
    rows_[static_cast<size_t>(cell.y)][static_cast<size_t>(cell.x)] = open ? '.' : '#';
  });
}

std::vector<Point> DrawnFloor::PointsInRectangleAt(Flat at) const {
  const auto& [min, max] = RectangleAt(at);
  return {InWorld({max.x + 0.9, min.y + 0.1}), InWorld({min.x + 0.1, max.y + 0.9})};
}

std::optional<Flat> DrawnFloor::AnyPlace(Dice& dice) const {
  for (int tries = 0; tries < 50; ++tries) {
    const int x = dice.Between(0, width_ - 1);
    const int y = dice.Between(0, height_ - 1);
    const auto part = [&] {
      return dice.Chance(0.5) ? dice.Between(0, 1) / 2.0 : dice.Real(0.01, 0.99);
    };
    const Flat at = At(x, y) + Flat{part(), part()};
    if (IsOpen(x, y) && !IsPinched(at)) return at;
  }
  return std::nullopt;
}

bool DrawnFloor::IsOnFloor(Flat at) const {
  for (const double dx : {-kSlack, kSlack}) {
    for (const double dy : {-kSlack, kSlack}) {
      if (IsOpen(Floor(at.x + dx), Floor(at.y + dy))) return true;
    }
  }
  return false;
}

bool DrawnFloor::IsPinched(Flat at) const {
  const int x = Floor(at.x + 0.5);
  const int y = Floor(at.y + 0.5);
  return Distance(at, At(x, y)) < kSlack && IsOpen(x, y) == IsOpen(x - 1, y - 1) &&
         IsOpen(x - 1, y) == IsOpen(x, y - 1) && IsOpen(x, y) != IsOpen(x - 1, y);
}

bool DrawnFloor::IsClear(Flat from, Flat to) const {
  std::vector<double> shares{0, 1};
  for (const auto& [a, b] : {std::pair{from.x, to.x}, {from.y, to.y}}) {
    for (int line = Floor(std::min(a, b)) + 1; line < std::max(a, b); ++line) {
      shares.push_back((line - a) / (b - a));
    }
  }
  std::ranges::sort(shares);
  for (size_t i = 1; i < shares.size(); ++i) {
    if (!IsOnFloor(from + (to - from) * ((shares[i - 1] + shares[i]) / 2)) ||
        IsPinched(from + (to - from) * shares[i])) {
      return false;
    }
  }
  return true;
}

double DrawnFloor::ShortestLength(Flat from, Flat to) const {
  std::vector<Flat> places{from, to};
  for (const Link& link : links_) places.insert(places.end(), {link.from, link.to});
  CellBox{{1, 1}, {width_ - 1, height_ - 1}}.ForEach([&](Cell cell) {
    const auto [x, y] = cell;
    if (IsOpen(x, y) + IsOpen(x - 1, y) + IsOpen(x, y - 1) + IsOpen(x - 1, y - 1) == 3) {
      places.push_back(At(x, y));
    }
  });
  std::vector<double> lengths(places.size(), kInfinity);
  std::vector<bool> settled(places.size());
  lengths[0] = 0;
  for (size_t next = 0; next != 1;) {
    const size_t here = std::exchange(next, 1);
    settled[here] = true;
    if (const size_t link = here / 2 - 1;
        here % 2 == 0 && link < links_.size() && IsOnFloor(links_[link].to)) {
      lengths[here + 1] = std::min(lengths[here + 1], lengths[here] + links_[link].cost);
    }
    for (size_t i = 1; i < places.size(); ++i) {
      if (settled[i]) continue;
      const double length = lengths[here] + Distance(places[here], places[i]);
      if (length < lengths[i] && IsClear(places[here], places[i])) lengths[i] = length;
      if (lengths[i] < lengths[next]) next = i;
    }
  }
  return lengths[1];
}

}  // namespace waypost::testing
