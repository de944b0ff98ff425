#pragma once

#include <string>
#include <utility>
#include <vector>

#include "client/cli/picture/geometry.h"
#include "client/cli/picture/picture.h"

namespace waypost::cli {

// Which part of the ground plane a map shows, and how large.
struct Viewport {
  Region region;
  double scale = 1;  // Pixels to a unit.
  bool y_points_up = false;

  Spot ToPixels(Spot at) const {
    return {(at.x - region.x.low) * scale,
            (y_points_up ? region.y.high - at.y : at.y - region.y.low) * scale};
  }
};

// Gathers the layers of a map, and lays it out with a heading, axes and a legend. It takes shapes
// in the ground plane, with widths and radii in pixels.
class Sheet {
 public:
  explicit Sheet(const Viewport& viewport);

  const Viewport& viewport() const { return viewport_; }
  void SetBackdrop(Rgb colour) { picture_.backdrop = colour; }
  void SetCells(Bitmap cells) { picture_.cells = std::move(cells); }

  // Each adds a layer on top of those of its kind. If any of it is in view, they return true, and
  // the legend explains it as `meaning` unless that is empty.
  bool AddToWorld(Layer layer, const std::string& meaning = "");
  bool AddToRoute(Layer layer, const std::string& meaning = "");
  // Adds the head of an arrow to a layer's lines, `share` of the way along a line with room for it.
  void AddArrowhead(Spot from, Spot to, double share, Layer& layer) const;
  // Writes a name above a place, unless it would cover another.
  void AddName(Spot at, const std::string& name, Rgb colour);
  // Adds a square or a line of a colour to the legend. Of entries with one meaning, the first
  // stays.
  void Explain(Rgb colour, const std::string& meaning);
  void ExplainLine(Rgb colour, const std::string& meaning);

  Picture Finish(const std::string& title, const std::vector<std::string>& captions) &&;

 private:
  struct Key {
    Layer sample;  // Round the origin.
    std::string meaning;
  };

  bool Add(Layer layer, const std::string& meaning, std::vector<Layer>& layers);
  void AddKey(Layer sample, const std::string& meaning);
  void AddAxes(const std::vector<double>& rows);
  // Returns the bottom of its last line.
  double AddLegend(double top);

  Viewport viewport_;
  Picture picture_;
  std::vector<Key> legend_;
  std::vector<Region> named_;
};

}  // namespace waypost::cli
