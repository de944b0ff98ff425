#include "client/cli/picture/chart.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/picture/markup.h"

namespace waypost::cli {
namespace {

constexpr Spot kChartSize = {520, 260};
constexpr Region kPlot = {{62, 496}, {10, 234}};

struct Plot {
  Span x;
  Span y;

  double X(double at) const { return kPlot.x.low + (at - x.low) / x.length() * kPlot.x.length(); }
  double Y(double at) const { return kPlot.y.high - (at - y.low) / y.length() * kPlot.y.length(); }
};

void AppendAxes(const Plot& plot, const ChartAxis& x, const ChartAxis& y, std::string& svg) {
  for (const double tick : y.ticks) {
    absl::StrAppendFormat(
        &svg,
        R"(<path class="rule" d="M%.1f %.1fH%.1f"/><text x="%.1f" y="%.1f" text-anchor="end">%s</text>)",
        kPlot.x.low, plot.Y(tick), kPlot.x.high, kPlot.x.low - 8, plot.Y(tick) + 4,
        EscapeMarkup(y.spell(tick)));
  }
  for (const double tick : x.ticks) {
    absl::StrAppendFormat(
        &svg,
        R"(<path class="axis" d="M%.1f %.1fv4"/><text x="%.1f" y="%.1f" text-anchor="middle">%s</text>)",
        plot.X(tick), kPlot.y.high, plot.X(tick), kPlot.y.high + 19, EscapeMarkup(x.spell(tick)));
  }
  absl::StrAppendFormat(&svg, "<path class=\"axis\" d=\"M%.1f %.1fH%.1f\"/>\n", kPlot.x.low,
                        kPlot.y.high, kPlot.x.high);
}

void AppendBars(const Plot& plot, const Series& series, std::string& svg) {
  const double width = kPlot.x.length() / static_cast<double>(series.points.size());
  for (const Spot bar : series.points) {
    if (bar.y <= 0) continue;
    // The rare slow answers are what a reader looks for, so no bar is too low to see.
    const double height = std::max(1.0, kPlot.y.high - plot.Y(bar.y));
    absl::StrAppendFormat(
        &svg, R"(<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" stroke="none"/>)",
        plot.X(bar.x) - 0.42 * width, kPlot.y.high - height, 0.84 * width, height);
  }
}

void AppendCurve(const Plot& plot, const Series& series, std::string& svg) {
  std::string line;
  for (const Spot point : series.points) {
    const std::string at = absl::StrCat(Pixels(plot.X(point.x)), " ", Pixels(plot.Y(point.y)));
    // The first stroke has no length, and shows a lone point as a dot.
    absl::StrAppend(&line, line.empty() ? "M" + at : "", "L", at);
  }
  if (line.empty()) return;
  if (series.look == Series::Look::kArea) {
    absl::StrAppendFormat(&svg, R"(<path stroke="none" opacity=".12" d="%sV%.1fH%.1fZ"/>)", line,
                          kPlot.y.high, plot.X(series.points.front().x));
  }
  absl::StrAppendFormat(&svg, R"(<path class="line" fill="none"%s d="%s"/>)",
                        series.look == Series::Look::kDashes ? R"( stroke-dasharray="4 5")" : "",
                        line);
}

}  // namespace

std::string ChartHtml(const std::string& id, const std::string& heading, const std::string& note,
                      const ChartAxis& x, const ChartAxis& y, const std::vector<Series>& series) {
  std::string html = absl::StrFormat("<figure id=\"%s\"><h2>%s</h2><p>%s", EscapeMarkup(id),
                                     EscapeMarkup(heading), EscapeMarkup(note));
  for (const Series& each : series) {
    if (series.size() == 1) break;
    absl::StrAppendFormat(&html, R"( <span><i style="background:%s"></i>%s</span>)",
                          HexColour(each.colour), EscapeMarkup(each.name));
  }
  absl::StrAppendFormat(&html,
                        "</p>\n<svg viewBox=\"0 0 %.0f %.0f\" role=\"img\" aria-label=\"%s\">\n",
                        kChartSize.x, kChartSize.y, EscapeMarkup(heading));
  const Plot plot = {x.span, y.span};
  AppendAxes(plot, x, y, html);
  for (const Series& each : series) {
    absl::StrAppendFormat(&html, R"(<g fill="%1$s" stroke="%1$s"><title>%2$s</title>)",
                          HexColour(each.colour), EscapeMarkup(each.name));
    (each.look == Series::Look::kBars ? AppendBars : AppendCurve)(plot, each, html);
    html += "</g>\n";
  }
  return html + "</svg></figure>\n";
}

}  // namespace waypost::cli
