#include "client/cli/output/load_page.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "client/cli/output/json.h"
#include "client/cli/output/load_charts.h"
#include "client/cli/output/load_report.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "client/cli/picture/markup.h"

namespace waypost::cli {
namespace {

constexpr char kPageHead[] = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
<style>
:root { color-scheme: light dark; --page: #f4f5f7; --card: #fff; --text: #1f2430; --quiet: #667085; --rule: #e4e7ec }
@media (prefers-color-scheme: dark) {
  :root { --page: #14171d; --card: #1e222b; --text: #e8eaee; --quiet: #98a2b3; --rule: #323845 }
}
body { max-width: 1120px; margin: 0 auto; padding: 24px 16px; background: var(--page); color: var(--text);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 24px }
h2 { margin: 0; font-size: 15px }
p { margin: 2px 0 8px; color: var(--quiet); font-size: 13px }
p span { margin-left: 8px; white-space: nowrap }
i { display: inline-block; width: 12px; height: 3px; margin-right: 5px; vertical-align: middle }
dl, main { display: grid; gap: 14px; margin: 14px 0 }
dl { grid-template-columns: repeat(auto-fit, minmax(130px, 1fr)) }
main { grid-template-columns: repeat(auto-fit, minmax(min(420px, 100%), 1fr)) }
dl div, figure, section { margin: 0; padding: 14px 16px; background: var(--card); border: 1px solid var(--rule);
  border-radius: 8px; break-inside: avoid }
dt { color: var(--quiet); font-size: 13px }
dd { margin: 0; font-size: 22px; font-weight: 600 }
.bad { color: #d6204b }
svg { display: block; width: 100%; overflow: visible }
svg text { fill: var(--quiet); font-size: 12px }
.rule { stroke: var(--rule) }
.axis { stroke: var(--quiet) }
.line { stroke-width: 1.8; stroke-linejoin: round; stroke-linecap: round }
table { width: 100%; margin-top: 8px; border-collapse: collapse }
th, td { padding: 5px 0; border-top: 1px solid var(--rule); text-align: left; vertical-align: top }
th { width: 7.5em; color: var(--quiet); font-weight: normal }
</style>
)";

std::vector<Table::Row> SettingsOf(const std::string& graph, const load::LoadOptions& options) {
  std::vector<Table::Row> rows = {{"Graph", graph},
                                  {"Server", options.address},
                                  {"Mode", ModeWord(options.mode)},
                                  {"Clients", FormatCount(options.clients)},
                                  {"Seconds", FormatNumber(options.duration.count())}};
  if (options.mode == load::Mode::kShard) {
    const load::Roles& roles = options.roles;
    rows.push_back({"Roles", absl::StrCat(roles.wander, " wander, ", roles.chase, " chase, ",
                                          roles.crowd, " crowd")});
  } else {
    const load::Mix& mix = options.mix;
    rows.push_back({"In flight", FormatCount(options.in_flight) + " for each client"});
    rows.push_back({"Mix", absl::StrCat(mix.short_trips, " short, ", mix.long_trips, " long, ",
                                        mix.repeats, " repeated")});
  }
  if (options.edit_rate > 0)
    rows.push_back({"Edit rate", FormatNumber(options.edit_rate) + " a second"});
  rows.push_back({"Seed", absl::StrCat(options.seed)});
  v1::PathQuery query = options.query;
  query.clear_graph();
  if (query.agent().ByteSizeLong() == 0) query.clear_agent();
  if (query.ByteSizeLong() > 0)
    rows.push_back({"Query", ToJson(query, /*with_defaults=*/false).value_or("")});
  return rows;
}

std::string SectionHtml(const std::string& heading, const std::vector<Table::Row>& rows) {
  std::string html = absl::StrCat("<section><h2>", heading, "</h2><table>\n");
  for (const Table::Row& row : rows) {
    absl::StrAppend(&html, "<tr><th>", EscapeMarkup(row[0]), "</th><td>", EscapeMarkup(row[1]),
                    "</td></tr>\n");
  }
  return html + "</table></section>\n";
}

std::string HeadlineFigures(const load::LoadReport& report) {
  const load::Tally& tally = report.tally;
  std::string html = "<dl>\n";
  const auto add = [&](const char* name, const std::string& value, bool bad = false) {
    absl::StrAppend(&html, "<div><dt>", name, "</dt><dd", bad ? " class=\"bad\">" : ">", value,
                    "</dd></div>\n");
  };
  const auto latency = [&](double percent) {
    return tally.paths() == 0 ? "-" : FormatNanos(tally.latency_nanos.Percentile(percent));
  };
  add("Paths a second", FormatRate(PathsPerSecond(report)));
  add("Paths", FormatCount(tally.paths()));
  add("Median latency", latency(50));
  add("p99 latency", latency(99));
  add("Slowest", latency(100));
  add("Errors", FormatCount(tally.error_count()), tally.error_count() > 0);
  return html + "</dl>\n";
}

}  // namespace

std::string LoadPage(const std::string& graph, const load::LoadOptions& options,
                     const load::LoadReport& report, const load::Timeline& timeline) {
  const std::string title = "Load test of " + EscapeMarkup(graph);
  const std::string ended =
      absl::FormatTime("%Y-%m-%d %H:%M:%S UTC", absl::Now(), absl::UTCTimeZone());
  return absl::StrCat(
      kPageHead, "<title>", title, "</title></head>\n<body><h1>", title, "</h1>\n<p>",
      EscapeMarkup(DescribeLoadTest(options)), " · ended ", ended,
      " · waypost " WAYPOST_VERSION "</p>\n", HeadlineFigures(report), "<main>\n",
      LoadCharts(options, report, timeline), SectionHtml("Totals", SummariseLoad(options, report)),
      SectionHtml("Settings", SettingsOf(graph, options)), "</main></body></html>\n");
}

}  // namespace waypost::cli
