#include "client/cli/output/load_report.h"

#include <array>
#include <cmath>
#include <iostream>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"

namespace waypost::cli {
namespace {

struct Percentile {
  double percent;
  const char* label;
  const char* key;
};

constexpr std::array<Percentile, 5> kPercentiles = {{{50, "p50", "p50_micros"},
                                                     {90, "p90", "p90_micros"},
                                                     {99, "p99", "p99_micros"},
                                                     {99.9, "p99.9", "p999_micros"},
                                                     {100, "max", "max_micros"}}};

double MeanSearchSeconds(const load::Tally& tally) {
  if (tally.paths() == 0) return 0;
  return static_cast<double>(tally.search_nanos) / static_cast<double>(tally.paths()) / 1e9;
}

// `counts` is indexed by the values of `Enum`.
template <typename Enum>
JsonObject CountsAsJson(std::span<const uint64_t> counts) {
  JsonObject json;
  for (size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    const auto& type = *google::protobuf::GetEnumDescriptor<Enum>();
    json.Add(type.FindValueByNumber(static_cast<int>(i))->name(), counts[i]);
  }
  return json;
}

template <typename Enum>
std::string CountsAsText(std::span<const uint64_t> counts) {
  std::vector<std::string> items;
  for (size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    items.push_back(absl::StrCat(FormatCount(counts[i]), " ", EnumWord(static_cast<Enum>(i))));
  }
  return absl::StrJoin(items, ", ");
}

std::string DescribeLatency(const load::Histogram& nanos) {
  std::vector<std::string> latencies;
  latencies.reserve(kPercentiles.size());
  for (const Percentile& each : kPercentiles) {
    latencies.push_back(absl::StrCat(each.label, " ", FormatNanos(nanos.Percentile(each.percent))));
  }
  return absl::StrJoin(latencies, ", ");
}

void AddPercentiles(const std::string& prefix, const load::Histogram& nanos, JsonObject& json) {
  for (const Percentile& each : kPercentiles) {
    json.Add(prefix + each.key, static_cast<double>(nanos.Percentile(each.percent)) / 1e3);
  }
}

void AddAnswers(const load::Tally& tally, std::vector<Table::Row>& rows) {
  rows.push_back({"Latency", DescribeLatency(tally.latency_nanos)});
  rows.push_back({"Search", absl::StrCat(FormatSeconds(MeanSearchSeconds(tally)), " on average, ",
                                         FormatCount(tally.cached), " from the cache")});
  rows.push_back({"Outcomes", CountsAsText<v1::Outcome>(tally.outcomes)});
  rows.push_back({"Planners", CountsAsText<v1::Planner>(tally.planners)});
}

}  // namespace

std::string ModeWord(load::Mode mode) {
  constexpr std::array kWords = {"unary", "batch", "stream", "shard"};
  return kWords.at(static_cast<size_t>(mode));
}

double PathsPerSecond(const load::LoadReport& report) {
  return static_cast<double>(report.tally.paths()) / report.seconds;
}

std::string FormatRate(double rate) {
  return rate < 100 ? absl::StrFormat("%.1f", rate)
                    : FormatCount(static_cast<uint64_t>(std::llround(rate)));
}

std::string DescribeLoadTest(const load::LoadOptions& options) {
  if (options.mode == load::Mode::kShard) {
    return absl::StrCat(FormatCount(options.agents, "agent", "agents"), " on ",
                        FormatCount(options.clients, "shard", "shards"), ", ",
                        FormatNumber(options.tick_rate), " ticks a second");
  }
  return absl::StrCat(
      FormatCount(options.clients, "client", "clients"), ", ", ModeWord(options.mode),
      options.mode == load::Mode::kUnary ? ""
                                         : absl::StrCat(" of ", options.batch_size, " at a time"),
      ", ", options.rate > 0 ? FormatRate(options.rate) + " queries a second" : "flat out");
}

std::string DescribeLoadProgress(const load::LoadReport& report) {
  return absl::StrCat(FormatCount(report.tally.paths()), " paths, ",
                      FormatRate(PathsPerSecond(report)), " a second, p99 ",
                      FormatNanos(report.tally.latency_nanos.Percentile(99)), ", ",
                      FormatCount(report.tally.error_count(), "error", "errors"));
}

std::vector<Table::Row> SummariseLoad(const load::LoadOptions& options,
                                      const load::LoadReport& report) {
  const load::Tally& tally = report.tally;
  std::vector<Table::Row> rows;
  rows.push_back({"Test", DescribeLoadTest(options)});
  rows.push_back(
      {"Paths", absl::StrCat(FormatCount(tally.paths()), " in ", FormatSeconds(report.seconds),
                             ", ", FormatRate(PathsPerSecond(report)), " a second")});
  if (tally.paths() > 0) AddAnswers(tally, rows);
  if (options.mode == load::Mode::kShard) {
    rows.push_back({"Commands", FormatCount(report.commands)});
    rows.push_back({"Updates", CountsAsText<v1::PlanReason>(report.updates)});
  }
  if (options.edit_rate > 0) {
    rows.push_back(
        {"Edits", absl::StrCat(FormatCount(report.edit_nanos.count()), " to an instance; ",
                               DescribeLatency(report.edit_nanos))});
  }
  if (report.unsent > 0) {
    rows.push_back(
        {"Unsent", FormatCount(report.unsent) + " fell due while their clients were busy"});
  }
  rows.push_back({"Errors", FormatCount(tally.error_count())});
  for (const auto& [code, kind] : tally.errors) {
    rows.push_back({"", absl::StrCat(FormatCount(kind.count), " ", absl::StatusCodeToString(code),
                                     ": ", kind.first_message)});
  }
  return rows;
}

void PrintLoadReport(const load::LoadOptions& options, const load::LoadReport& report) {
  Table table;
  for (Table::Row& row : SummariseLoad(options, report)) table.Add(std::move(row));
  table.Print();
}

void PrintLoadJson(const load::LoadOptions& options, const load::LoadReport& report) {
  const load::Tally& tally = report.tally;
  JsonObject json;
  json.Add("mode", ModeWord(options.mode))
      .Add("clients", uint64_t{options.clients})
      .Add("seconds", report.seconds)
      .Add("paths", tally.paths())
      .Add("errors", tally.error_count())
      .Add("unsent", report.unsent)
      .Add("cached", tally.cached)
      .Add("paths_per_second", PathsPerSecond(report))
      .Add("mean_micros", tally.latency_nanos.mean() / 1e3);
  AddPercentiles("", tally.latency_nanos, json);
  if (options.edit_rate > 0) {
    AddPercentiles("edit_", report.edit_nanos, json.Add("edits", report.edit_nanos.count()));
  }
  if (options.mode == load::Mode::kShard) {
    json.Add("agents", uint64_t{options.agents})
        .Add("commands", report.commands)
        .Add("updates", CountsAsJson<v1::PlanReason>(report.updates));
  }
  JsonObject errors;
  for (const auto& [code, kind] : tally.errors)
    errors.Add(absl::StatusCodeToString(code), kind.count);
  json.Add("mean_search_micros", MeanSearchSeconds(tally) * 1e6)
      .Add("outcomes", CountsAsJson<v1::Outcome>(tally.outcomes))
      .Add("planners", CountsAsJson<v1::Planner>(tally.planners))
      .Add("errors_by_kind", errors);
  std::cout << json.text() << '\n';
}

}  // namespace waypost::cli
