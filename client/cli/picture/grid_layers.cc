#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "client/cli/picture/layers.h"
#include "client/cli/picture/palette.h"
#include "client/cli/picture/terrain.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

Spot CellSpot(const v1::Grid& grid, double column, double row) {
  const v1::Point at = CellPosition(grid, column, row);
  return {at.x(), at.y()};
}

// The cells in view. The last pixels of a shrunk grid may reach beyond it.
struct CellWindow {
  CellWindow(const v1::Grid& grid, const Viewport& viewport) {
    const auto whole = [](double number) { return static_cast<int>(std::lround(number)); };
    const Region& region = viewport.region;
    const v1::Point corner = CellCoordinates(grid, region.x.low, region.y.low);
    const double side = CellSize(grid);
    left = whole(corner.x() + 0.5);
    top = whole(corner.y() + 0.5);
    zoom = std::max(1, whole(viewport.scale * side));
    step = std::max(1, whole(1 / (viewport.scale * side)));
    columns = std::max(1, whole(region.x.length() / side / step));
    rows = std::max(1, whole(region.y.length() / side / step));
  }

  int left, top;      // The first cell.
  int zoom, step;     // Pixels to a cell, and cells to a pixel; one of them is 1.
  int columns, rows;  // Of the bitmap.
};

class CellColours {
 public:
  // With `tinted`, expanded cells take the colour of the search.
  CellColours(const Scene& scene, bool tinted) : grid_(scene.graph.grid()), terrain_(scene.graph) {
    const auto& nodes = scene.reply.trace().expanded_nodes();
    if (!tinted || nodes.empty()) return;
    order_.resize(size_t{grid_.width()} * grid_.height());
    for (int i = 0; i < nodes.size(); ++i) {
      if (nodes[i] >= order_.size()) continue;
      order_[nodes[i]] = static_cast<uint8_t>(1 + 254.0 * i / std::max(1, nodes.size() - 1));
    }
  }

  Rgb At(int x, int y) {
    if (x < 0 || y < 0 || std::cmp_greater_equal(x, grid_.width()) ||
        std::cmp_greater_equal(y, grid_.height())) {
      return palette::kWall;
    }
    const v1::GridRow& row = grid_.rows().empty() ? v1::GridRow::default_instance() : grid_.rows(y);
    const auto column = static_cast<size_t>(x);
    if (!row.cells().empty() && row.cells()[column] != '.') {
      seen_wall_ = true;
      return palette::kWall;
    }
    const Rgb colour = terrain_.ColourOf(palette::kGround, row.areas().empty() ? 0 : row.areas(x),
                                         row.costs().empty() ? 1 : row.costs(x));
    const int order = order_.empty() ? 0 : order_[static_cast<size_t>(y) * grid_.width() + column];
    if (order == 0) return colour;
    return palette::Blend(colour, palette::Expanded((order - 1) / 254.0),
                          colour == palette::kGround ? 0.85 : 0.5);
  }

  // The mean of a square of cells.
  Rgb Mean(int left, int top, int side) {
    if (side == 1) return At(left, top);
    std::array<uint64_t, 3> sums = {};
    uint64_t count = 0;
    for (int y = top; y < top + side && std::cmp_less(y, grid_.height()); ++y) {
      for (int x = left; x < left + side && std::cmp_less(x, grid_.width()); ++x, ++count) {
        const Rgb colour = At(x, y);
        for (size_t i = 0; i < sums.size(); ++i) sums[i] += colour >> (8 * i) & 0xFF;
      }
    }
    if (count == 0) return palette::kWall;
    return static_cast<Rgb>(sums[0] / count | sums[1] / count << 8 | sums[2] / count << 16);
  }

  void Explain(Sheet& sheet) const {
    if (seen_wall_) sheet.Explain(palette::kWall, "blocked");
    terrain_.Explain(palette::kGround, "open", sheet);
  }

 private:
  const v1::Grid& grid_;
  Terrain terrain_;
  std::vector<uint8_t> order_;  // By cell id: 0 if not expanded, and else 1 to 255.
  bool seen_wall_ = false;
};

void AddExpandedDots(const Scene& scene, Sheet& sheet) {
  const v1::Grid& grid = scene.graph.grid();
  Layer dots = {"expanded", {.fill = palette::kExpandedLast}, 2.2};
  for (const uint64_t node : scene.reply.trace().expanded_nodes()) {
    const uint64_t row = node / grid.width();
    dots.dots.push_back(
        CellSpot(grid, static_cast<double>(node % grid.width()), static_cast<double>(row)));
  }
  sheet.AddToWorld(std::move(dots), "expanded");
}

void AddGridDoors(const Scene& scene, Sheet& sheet) {
  const v1::Grid& grid = scene.graph.grid();
  DoorLayers doors(scene);
  for (const v1::Door& door : scene.graph.doors()) {
    for (const v1::Rectangle& cells : door.cells()) {
      const Spot first = {cells.x() - 0.5, cells.y() - 0.5};
      Region region;
      region.Cover(CellSpot(grid, first.x, first.y));
      region.Cover(CellSpot(grid, first.x + std::max(cells.width(), 1U),
                            first.y + std::max(cells.height(), 1U)));
      doors.AddOutline(door, region.Corners());
    }
  }
  std::move(doors).AddTo(sheet);
}

}  // namespace

void AddGrid(const Scene& scene, Sheet& sheet) {
  const v1::Grid& grid = scene.graph.grid();
  const CellWindow window(grid, sheet.viewport());
  // A few scattered nodes, such as jump points, would be lost among small cells.
  const bool dotted = window.zoom < 4 && scene.reply.trace().expanded_nodes_size() < 5000;
  CellColours colours(scene, !dotted);
  Bitmap bitmap = {window.columns, window.rows, window.zoom};
  for (int i = 0; i < window.rows; ++i) {
    const int row = sheet.viewport().y_points_up ? window.rows - 1 - i : i;
    for (int column = 0; column < window.columns; ++column) {
      bitmap.pixels.push_back(colours.Mean(window.left + column * window.step,
                                           window.top + row * window.step, window.step));
    }
  }
  sheet.SetCells(std::move(bitmap));
  colours.Explain(sheet);
  if (dotted) {
    AddExpandedDots(scene, sheet);
  } else {
    ExplainExpansion(scene.reply, sheet);
  }
  AddGridDoors(scene, sheet);
  std::vector<LinkLine> links;
  for (const v1::GridLink& link : grid.links()) {
    links.push_back({CellSpot(grid, link.source().x(), link.source().y()),
                     CellSpot(grid, link.target().x(), link.target().y()), link.two_way()});
  }
  AddLinks(links, sheet);
}

}  // namespace waypost::cli
