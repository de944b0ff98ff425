#pragma once

// A picture as plain data, from which a PNG or an SVG file is made. Lengths are in pixels, and y
// points down.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::cli {

// 0xRRGGBB.
using Rgb = uint32_t;

struct Spot {
  double x = 0;
  double y = 0;

  bool operator==(const Spot&) const = default;
};

struct Brush {
  std::optional<Rgb> fill = {};
  std::optional<Rgb> stroke = {};
  double width = 1;  // Of the stroke.
  double fill_opacity = 1;
  bool dashed = false;
};

// Shapes that are painted alike.
struct Layer {
  std::string name;  // Its class in an SVG file.
  Brush brush;
  double radius = 0;  // Of the dots.
  std::vector<std::vector<Spot>> outlines = {};
  std::vector<std::array<Spot, 2>> lines = {};
  std::vector<Spot> dots = {};
};

struct Bitmap {
  int width = 0;
  int height = 0;
  int zoom = 1;  // Each of its pixels takes a square of this side.
  std::vector<Rgb> pixels = {};
};

// One line of text, with a white halo if it lies on the map.
struct Label {
  Spot at;  // On the baseline.
  std::string text;
  double size = 13;
  Rgb colour = 0x1F2430;
  double anchor = 0;  // The share of it that lies left of `at`: 0, 0.5 or 1.
  bool bold = false;
  bool halo = false;
};

// A map on a white page. The members are painted in this order.
struct Picture {
  std::string title;
  Spot size;
  Spot map_corner;
  Spot map_size;
  // These are measured from the map's corner, and cut off at its edges.
  Rgb backdrop = 0xFFFFFF;
  Bitmap cells;
  std::vector<Layer> world;
  std::vector<Layer> route;
  // These are measured from the page's corner.
  std::vector<Layer> margin;
  std::vector<Label> labels;
};

absl::StatusOr<std::string> ToPng(const Picture& picture);
// A `world` of very many shapes is embedded as a PNG, which bounds the size of the file.
absl::StatusOr<std::string> ToSvg(const Picture& picture);

}  // namespace waypost::cli
