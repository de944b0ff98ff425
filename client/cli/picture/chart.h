#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/cli/picture/geometry.h"
#include "client/cli/picture/picture.h"

namespace waypost::cli {

struct ChartAxis {
  Span span;  // Must have a length.
  std::vector<double> ticks;
  std::function<std::string(double)> spell;
};

struct Series {
  enum class Look { kLine, kArea, kDashes, kBars };

  std::string name;
  Rgb colour = 0;
  Look look = Look::kLine;
  // Bars stand side by side, each centred on its x.
  std::vector<Spot> points = {};
};

// A figure for an HTML page: a heading, a legend and an inline SVG. `id` names its element.
std::string ChartHtml(const std::string& id, const std::string& heading, const std::string& note,
                      const ChartAxis& x, const ChartAxis& y, const std::vector<Series>& series);

}  // namespace waypost::cli
