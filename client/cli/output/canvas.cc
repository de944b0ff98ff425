#include "client/cli/output/canvas.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "absl/strings/str_cat.h"
#include "client/cli/picture/geometry.h"

namespace waypost::cli {
namespace {

struct Style {
  const char* glyph;
  const char* colour;  // The parameters of an ANSI escape.
  const char* meaning;
};

// In the order of Ink.
constexpr auto kStyles = std::to_array<Style>({{" ", "", ""},
                                               {".", "2", "open"},
                                               {"=", "33", "cheap"},
                                               {":", "32", "costly"},
                                               {"~", "34", "needs an ability"},
                                               {"!", "33", "danger"},
                                               {"x", "35", "obstacle"},
                                               {"#", "", "blocked"},
                                               {".", "2", "edge"},
                                               {"D", "1;33", "shut door"},
                                               {"o", "", "node"},
                                               {"*", "1;31", "path"},
                                               {"@", "1;35", "link"},
                                               {"G", "1;7;31", "goal"},
                                               {"S", "1;7;32", "start"}});
static_assert(kStyles.size() == static_cast<size_t>(Ink::kStart) + 1);

const Style& StyleOf(Ink ink) { return kStyles[static_cast<size_t>(ink)]; }

std::string Paint(Ink ink, bool colour) {
  const Style& style = StyleOf(ink);
  if (!colour || *style.colour == '\0') return style.glyph;
  return absl::StrCat("\x1b[", style.colour, "m", style.glyph, "\x1b[0m");
}

}  // namespace

Canvas::Canvas(int columns, int rows)
    : columns_(columns),
      rows_(static_cast<size_t>(rows), std::vector<Ink>(static_cast<size_t>(columns))) {}

void Canvas::Dot(Point at, Ink ink) {
  const double column = std::floor(at.column + 0.5);
  const double row = std::floor(at.row + 0.5);
  if (column >= 0 && column < columns_ && row >= 0 && row < static_cast<double>(rows_.size())) {
    Ink& spot = rows_[static_cast<size_t>(row)][static_cast<size_t>(column)];
    spot = std::max(spot, ink);
  }
}

void Canvas::Line(Point from, Point to, Ink ink) {
  const double across = to.column - from.column;
  const double down = to.row - from.row;
  // The allowance keeps a rounding error from adding a step, which would thicken the line.
  const auto steps =
      static_cast<int>(std::max(1.0, std::ceil(std::max(std::abs(across), std::abs(down)) - 1e-6)));
  for (int step = 0; step <= steps; ++step) {
    Dot({from.column + across * step / steps, from.row + down * step / steps}, ink);
  }
}

void Canvas::Fill(const std::vector<Point>& corners, Ink ink) {
  constexpr double kSlack = 1e-6;
  const auto [top, bottom] = std::ranges::minmax(corners, {}, &Point::row);
  for (double row = std::ceil(top.row - kSlack); row <= bottom.row + kSlack; ++row) {
    const double level = std::clamp(row, top.row, bottom.row);
    Span across;
    Point last = corners.back();
    for (const Point at : corners) {
      if (at.row != last.row && (at.row - level) * (last.row - level) <= 0) {
        across.Cover(std::lerp(last.column, at.column, (level - last.row) / (at.row - last.row)));
      }
      last = at;
    }
    for (double column = std::ceil(across.low - kSlack); column <= across.high + kSlack; ++column) {
      Dot({column, row}, ink);
    }
  }
}

std::string Canvas::Render(bool colour) const {
  std::string text;
  std::set<Ink, std::greater<>> used;
  for (const std::vector<Ink>& row : rows_) {
    for (const Ink ink : row) text += Paint(ink, colour);
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
    used.insert(row.begin(), row.end());
  }
  used.erase(Ink::kNone);
  const char* separator = "";
  for (const Ink ink : used) {
    absl::StrAppend(&text, separator, Paint(ink, colour), " ", StyleOf(ink).meaning);
    separator = "  ";
  }
  return text + '\n';
}

}  // namespace waypost::cli
