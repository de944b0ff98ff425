#include "server/planners/planner_table.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace waypost {

static_assert(
    [] {
      size_t place = 0;
      for (const PlannerInfo& planner : kPlanners) {
        if (static_cast<size_t>(planner.kind) != place++) return false;
      }
      return true;
    }(),
    "kPlanners must be in the order of PlannerKind");

std::string ListPlanners(absl::FunctionRef<bool(const PlannerInfo&)> matches) {
  std::vector<std::string> names;
  for (const PlannerInfo& planner : kPlanners) {
    if (matches(planner)) names.emplace_back(planner.name);
  }
  if (names.size() < 2) return absl::StrJoin(names, "");
  return absl::StrCat(absl::StrJoin(names.begin(), names.end() - 1, ", "), " or ", names.back());
}

}  // namespace waypost
