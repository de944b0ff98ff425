#include "client/cli/output/load_charts.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/output/text.h"
#include "client/cli/picture/chart.h"

namespace waypost::cli {
namespace {

using Slices = std::vector<load::Timeline::Slice>;

constexpr Rgb kChartBlue = 0x2F6FE4;
constexpr Rgb kChartRed = 0xD6204B;

// Latencies are plotted as the logarithm of their nanoseconds.
double LogNanos(uint64_t nanos) { return std::log10(std::max(1.0, static_cast<double>(nanos))); }

std::string SpellLogNanos(double log) {
  const double nanos = std::round(std::pow(10, log));
  if (nanos < 1e6) return absl::StrFormat("%g µs", nanos / 1e3);
  return nanos < 1e9 ? absl::StrFormat("%g ms", nanos / 1e6) : absl::StrFormat("%g s", nanos / 1e9);
}

// Runs between the nearest of 1, 2 and 5 times a power of ten.
ChartAxis LatencyAxis(Span values) {
  ChartAxis axis = {{0, 0}, {}, SpellLogNanos};
  for (int decade = 0; decade < 20; ++decade) {
    for (const double times : {1, 2, 5}) {
      const double tick = decade + std::log10(times);
      if (tick < values.low) axis.ticks.clear();
      if (axis.ticks.size() < 2 || axis.ticks.back() < values.high) axis.ticks.push_back(tick);
    }
  }
  axis.span = {axis.ticks.front(), axis.ticks.back()};
  if (axis.ticks.size() > 8)
    std::erase_if(axis.ticks, [](double at) { return at != std::floor(at); });
  return axis;
}

Span HeightsOf(const std::vector<Series>& all) {
  Span heights;
  for (const Series& series : all) {
    for (const Spot point : series.points) heights.Cover(point.y);
  }
  return heights;
}

ChartAxis AxisFromZero(double most, std::function<std::string(double)> spell) {
  const Span span = {0, most > 0 ? most * 1.08 : 1};
  return {span, RoundNumbers(span, 7), std::move(spell)};
}

ChartAxis TimeAxis(const Slices& slices) {
  const Span span = {0, std::max(slices.back().end, 1e-3)};
  return {span, RoundNumbers(span, 8), [](double at) { return FormatNumber(at) + " s"; }};
}

std::string SpellRate(double rate) {
  if (rate >= 1e6) return FormatNumber(rate / 1e6) + "M";
  return rate >= 1e3 ? FormatNumber(rate / 1e3) + "k" : FormatNumber(rate);
}

// Adds a slice's value at its middle, and at either end of the test.
void AddValue(const Slices& slices, const load::Timeline::Slice& slice, double value,
              Series& series) {
  if (&slice == &slices.front()) series.points.push_back({slice.start, value});
  series.points.push_back({std::midpoint(slice.start, slice.end), value});
  if (&slice == &slices.back()) series.points.push_back({slice.end, value});
}

std::string ThroughputChart(const load::LoadOptions& options, const load::LoadReport& report,
                            const Slices& slices) {
  Series paths = {"answered", kChartBlue, Series::Look::kArea};
  Series errors = {"failed", kChartRed};
  for (const load::Timeline::Slice& slice : slices) {
    const double seconds = std::max(slice.end - slice.start, 1e-9);
    AddValue(slices, slice, static_cast<double>(slice.latency_nanos.count()) / seconds, paths);
    AddValue(slices, slice, static_cast<double>(slice.errors) / seconds, errors);
  }
  std::vector<Series> series = {paths};
  if (report.tally.error_count() > 0) series.push_back(errors);
  if (options.rate > 0) {
    series.push_back({"asked for",
                      0x8892A2,
                      Series::Look::kDashes,
                      {{0, options.rate}, {slices.back().end, options.rate}}});
  }
  return ChartHtml("throughput", "Throughput", "Queries a second", TimeAxis(slices),
                   AxisFromZero(HeightsOf(series).high, SpellRate), series);
}

std::string LatencyChart(const std::string& id, const std::string& heading, const Slices& slices,
                         load::Histogram load::Timeline::Slice::*member) {
  std::vector<Series> series = {
      {"max", 0xA6AEBB}, {"p99", kChartRed}, {"p90", 0xF0982E}, {"p50", kChartBlue}};
  const std::vector<double> percents = {100, 99, 90, 50};
  for (const load::Timeline::Slice& slice : slices) {
    const load::Histogram& nanos = slice.*member;
    if (nanos.count() == 0) continue;
    for (size_t i = 0; i < series.size(); ++i) {
      AddValue(slices, slice, LogNanos(nanos.Percentile(percents[i])), series[i]);
    }
  }
  return ChartHtml(id, heading, "By when the answer came", TimeAxis(slices),
                   LatencyAxis(HeightsOf(series)), series);
}

std::string DistributionChart(const load::Histogram& nanos) {
  constexpr int kBars = 48;
  const ChartAxis x = LatencyAxis({LogNanos(nanos.Percentile(0)), LogNanos(nanos.max())});
  const double width = x.span.length() / kBars;
  Series bars = {"queries", kChartBlue, Series::Look::kBars};
  uint64_t before = 0;
  for (int i = 1; i <= kBars; ++i) {
    const double edge = x.span.low + i * width;
    const uint64_t within =
        i == kBars ? nanos.count() : nanos.CountUpTo(static_cast<uint64_t>(std::pow(10, edge)));
    bars.points.push_back({edge - width / 2, 100.0 * static_cast<double>(within - before) /
                                                 static_cast<double>(nanos.count())});
    before = within;
  }
  return ChartHtml(
      "distribution", "Latency distribution", "Share of the answered queries", x,
      AxisFromZero(HeightsOf({bars}).high, [](double at) { return FormatNumber(at) + "%"; }),
      {bars});
}

// x counts the nines of a percentile, which spreads out the slowest answers.
std::string PercentileChart(const load::Histogram& nanos) {
  constexpr int kPoints = 120;
  const double nines =
      std::clamp(std::floor(std::log10(static_cast<double>(nanos.count()))), 1.0, 5.0);
  const auto percent = [](double at) { return 100 - 100 * std::pow(10, -at); };
  ChartAxis x = {{0, nines}, {}, [&](double at) { return FormatNumber(percent(at)) + "%"; }};
  for (int i = 0; i <= nines; ++i) x.ticks.push_back(i);
  Series curve = {"latency", kChartBlue, Series::Look::kArea};
  for (int i = 0; i <= kPoints; ++i) {
    const double at = nines * i / kPoints;
    curve.points.push_back({at, LogNanos(nanos.Percentile(percent(at)))});
  }
  return ChartHtml("percentiles", "Latency by percentile",
                   "The time within which this share was answered", x,
                   LatencyAxis(HeightsOf({curve})), {curve});
}

}  // namespace

std::string LoadCharts(const load::LoadOptions& options, const load::LoadReport& report,
                       const load::Timeline& timeline) {
  const Slices slices = timeline.Slices();
  if (slices.empty()) return "";
  std::string html = ThroughputChart(options, report, slices);
  if (report.tally.paths() > 0) {
    absl::StrAppend(
        &html, LatencyChart("latency", "Latency", slices, &load::Timeline::Slice::latency_nanos),
        DistributionChart(report.tally.latency_nanos), PercentileChart(report.tally.latency_nanos));
  }
  if (report.edit_nanos.count() > 0) {
    html += LatencyChart("edits", "Latency of edits", slices, &load::Timeline::Slice::edit_nanos);
  }
  return html;
}

}  // namespace waypost::cli
