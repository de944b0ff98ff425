#include "client/cli/output/comparison.h"

#include <algorithm>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"

namespace waypost::cli {
namespace {

struct Standing {
  uint64_t found = 0;
  double cost = 0;
  double excess = 0;
  uint64_t expanded = 0;
  uint64_t held_bytes = 0;
  uint64_t search_nanos = 0;
};

Standing StandingOf(const Entrant& entrant, const std::vector<Entrant>& all) {
  Standing sum;
  for (size_t i = 0; i < entrant.trips.size(); ++i) {
    const Trip& trip = entrant.trips[i];
    sum.expanded += trip.expanded;
    sum.search_nanos += trip.search_nanos;
    sum.held_bytes = std::max(sum.held_bytes, trip.held_bytes);
    if (trip.outcome != v1::OUTCOME_FOUND) continue;
    double cheapest = trip.cost;
    for (const Entrant& other : all) {
      if (other.trips.empty() || other.trips[i].outcome != v1::OUTCOME_FOUND) continue;
      cheapest = std::min(cheapest, other.trips[i].cost);
    }
    ++sum.found;
    sum.cost += trip.cost;
    sum.excess += cheapest > 0 ? trip.cost / cheapest - 1 : 0;
  }
  sum.cost /= static_cast<double>(std::max<uint64_t>(sum.found, 1));
  sum.excess /= static_cast<double>(std::max<uint64_t>(sum.found, 1));
  sum.expanded /= entrant.trips.size();
  sum.search_nanos /= entrant.trips.size();
  return sum;
}

}  // namespace

void PrintComparison(const std::vector<Entrant>& entrants, bool json) {
  Table table("<>>>>>>");
  table.Add({"PLANNER", "FOUND", "COST", "EXCESS", "EXPANDED", "MEMORY", "TIME"});
  std::string left_out;
  for (const Entrant& entrant : entrants) {
    const std::string name = EnumWord(entrant.planner);
    if (entrant.trips.empty()) {
      const std::string& why = entrant.refusal;
      absl::StrAppend(&left_out, "Not ", name, ": ", why.substr(0, why.find(';')), "\n");
      continue;
    }
    const Standing own = StandingOf(entrant, entrants);
    table.Add({name, absl::StrCat(own.found, "/", entrant.trips.size()),
               own.found > 0 ? absl::StrFormat("%.2f", own.cost) : "-",
               own.found > 0 ? absl::StrFormat("%.2f%%", 100 * own.excess) : "-",
               FormatCount(own.expanded), FormatBytes(own.held_bytes),
               FormatNanos(own.search_nanos)});
    if (!json) continue;
    JsonObject row;
    row.Add("planner", name).Add("queries", uint64_t{entrant.trips.size()}).Add("found", own.found);
    row.Add("cost", own.cost).Add("excess", own.excess).Add("expanded", own.expanded);
    row.Add("held_bytes", own.held_bytes).Add("search_nanos", own.search_nanos);
    std::cout << row.text() << '\n';
  }
  if (json) return;
  table.Print();
  if (!left_out.empty()) std::cout << '\n' << left_out;
}

}  // namespace waypost::cli
