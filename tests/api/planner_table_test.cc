#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "server/api/query_proto.h"
#include "server/api/report_proto.h"
#include "server/queries/route_key.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;

TEST(PlannerTableTest, EachRowHasTheNumberOfItsNameInTheApi) {
  for (const PlannerInfo& planner : kPlanners) {
    EXPECT_EQ(v1::Planner_Name(static_cast<v1::Planner>(planner.kind)),
              "PLANNER_" + absl::AsciiStrToUpper(absl::StrReplaceAll(planner.name, {{"-", "_"}})));
    EXPECT_EQ(planner.search != nullptr,
              planner.serves_queries && planner.kind != PlannerKind::kAuto)
        << planner.name;
  }
}

TEST(PlannerTableTest, IsServedAsItStands) {
  v1::PlannerInfo row;
  ToProto(InfoOf(PlannerKind::kVehicle), &row);
  EXPECT_EQ(row.name(), "vehicle");
  EXPECT_EQ(row.guarantee(), v1::GUARANTEE_EARLIEST_ARRIVAL);
  EXPECT_THAT(row.graph_kinds(), ElementsAre(v1::GRAPH_KIND_GRID));
  EXPECT_THAT(row.options(), ElementsAre("timing", "timing.vehicle", "max_held_nodes"));
  EXPECT_TRUE(row.serves_queries());
  EXPECT_FALSE(row.serves_plans() || row.cached());
}

// A field that is missing from the list, or misspelt there, would be dropped without a word.
TEST(PathOptionsTest, EveryFieldOfAQueryOrPlanIsAnOptionOrAnEnd) {
  std::set<std::string> known = {"graph", "start", "goal", "goals"};
  PathOptions().ForEach(
      [&](const char* name, const auto& /*value*/, auto /*caching*/) { known.insert(name); });
  std::set<std::string> fields;
  for (const auto* message : {v1::PathQuery::descriptor(), v1::PlanSpec::descriptor()}) {
    for (int i = 0; i < message->field_count(); ++i) fields.insert(message->field(i)->name());
  }
  EXPECT_EQ(fields, known);
}

TEST(PathOptionsTest, AnOptionThatIsSetBypassesTheCacheIfItsLineSaysSo) {
  PathOptions options;
  options.surface_step = 1;
  EXPECT_TRUE(MayBeCached(options));
  options.open_doors = {"gate"};
  EXPECT_FALSE(MayBeCached(options));
}

}  // namespace

}  // namespace waypost::testing
