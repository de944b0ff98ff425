// Cost tables, cost trees, flow fields and plans give what a path query gives.

#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/blocking_engine.h"

namespace waypost::testing {
namespace {

class AgreementTest : public WorldFixture {
 protected:
  // Holds a cost, which is infinite for no way, against that of a path query.
  void Compare(const WorldTrip& trip, double cost) {
    const PathSurvey::Path path = survey->Ask(trip);
    ASSERT_EQ(cost != kInfinity, path.found()) << DescribePath(trip, path.reply);
    if (!path.found()) return;
    const auto [low, high] = std::minmax(cost, path.reply.cost);
    gaps_.Add(high, high - low < 1e-6 ? high : low, trip);
  }

  // Neither side is exact, so each has the room that a path query has against the best.
  void ExpectAgreement(const std::string& what) {
    SCOPED_TRACE(what);
    const bool even = oracle->agent().area_costs.empty();
    EXPECT_GT(gaps_.count, 5);
    EXPECT_LE(gaps_.mean(), even ? 0.5 : 3);
    if (even) {
      EXPECT_LE(gaps_.worst, 10) << gaps_.worst_trip.Describe();
    }
    ExpectNoFaults(*survey);
    gaps_ = {};
    survey.emplace(engine, *oracle);
  }

  // In the largest part of the world, or nearly so.
  Point WellJoinedPlace() {
    std::pair<int64_t, Point> best;
    for (int i = 0; i < 10; ++i) {
      const Point place = picker->AnyPlace();
      const int64_t size = std::ranges::count(oracle->Flood(PolygonAt(place)), true);
      if (size > best.first) best = {size, place};
    }
    return best.second;
  }
  PolygonId PolygonAt(const Point& place) {
    return static_cast<PolygonId>(survey->Ask({place, place}).reply.start.value().node);
  }

  void CheckTable() {
    CostTableQuery query;
    query.graph = "world";
    query.agent = oracle->agent();
    const std::vector<WorldTrip> trips = Trips(12);
    for (const WorldTrip& trip : trips) {
      query.sources.emplace_back(trip.start);
      query.targets.emplace_back(trip.goal);
    }
    const CostTableReply table = Ask(engine, query).value();
    for (size_t row = 0; row < trips.size(); ++row) {
      for (size_t column = 0; column < trips.size(); ++column) {
        Compare({trips[row].start, trips[column].goal}, table.rows.at(row).at(column));
      }
    }
    ExpectAgreement("a cost table");
  }

  void CheckTree(const CostTreeReply& tree, const Point& root, bool towards_root) {
    const PolygonId root_polygon = PolygonAt(root);
    ASSERT_LT(Distance(tree.nodes.at(0).position, root), 1e-3);
    absl::flat_hash_map<uint64_t, const CostTreeNode*> by_id;
    std::vector<bool> listed(mesh().polygon_count());
    for (const CostTreeNode& node : tree.nodes) {
      ASSERT_TRUE(by_id.emplace(node.node, &node).second) << "node " << node.node << " comes twice";
      ASSERT_TRUE(by_id.contains(node.parent)) << "node " << node.node << " precedes its parent";
      if (node.node < listed.size()) listed[node.node] = true;
    }
    // The agents here can use no one-way link.
    EXPECT_TRUE(listed == oracle->Flood(root_polygon));

    for (size_t i = 1; i < tree.nodes.size(); i += 1 + tree.nodes.size() / 250) {
      const CostTreeNode& node = tree.nodes[i];
      if (node.node >= listed.size() || PolygonAt(node.position) != node.node) continue;
      std::vector<PathPoint> points{{node.position}};
      for (const CostTreeNode* at = &node; at->parent != at->node;) {
        at = by_id.at(at->parent);
        points.push_back({at->position});
      }
      const PathAudit audit =
          AuditPath(*oracle, points, static_cast<PolygonId>(node.node), root_polygon);
      const WorldTrip trip =
          towards_root ? WorldTrip{node.position, root} : WorldTrip{root, node.position};
      ASSERT_FALSE(audit.leaves_mesh || audit.loops) << audit.Faults() << trip.Describe();
      ASSERT_NEAR(audit.cost, node.cost, 0.01 + 0.01 * node.cost) << trip.Describe();
      Compare(trip, node.cost);
    }
    ExpectAgreement(towards_root ? "a flow field" : "a cost tree");
  }

  void CheckTrees() {
    const Point source = WellJoinedPlace();
    CostTreeQuery tree;
    tree.graph = "world";
    tree.root = source;
    tree.agent = oracle->agent();
    CheckTree(Ask(engine, tree).value(), source, /*towards_root=*/false);

    const Point goal = WellJoinedPlace();
    CostTreeQuery field;
    field.toward_root = true;
    field.graph = "world";
    field.root = goal;
    field.agent = oracle->agent();
    const auto ask = [&](const auto& done) { engine.GetCostTree(field, {}, done); };
    CheckTree(Later<CostTreeReply>(ask).get().value(), goal, /*towards_root=*/true);
  }

  void CheckRoute(const WorldTrip& trip, const PathReply& route) {
    Compare(trip, survey->Audit(trip, route).found() ? route.cost : kInfinity);
  }

  void CheckPlans() {
    const std::vector<WorldTrip> trips = Trips(30);
    for (const PlannerKind planner :
         {PlannerKind::kAuto, PlannerKind::kLpa, PlannerKind::kDStarLite, PlannerKind::kChase,
          PlannerKind::kFlowField, PlannerKind::kHierarchical, PlannerKind::kAStar}) {
      if (planner == PlannerKind::kHierarchical && !indexed()) continue;
      BlockingPlans plans(engine);
      for (size_t i = 0; i < trips.size(); ++i) {
        WorldTrip trip = trips[i];
        PlanSpec spec = PlanBetween(trip.start, trip.goal, planner);
        spec.agent = oracle->agent();
        CheckRoute(trip, FirstRoute(plans, spec));
        if (i % 3 != 0) continue;
        // A search that is kept must also be right once an end has moved.
        trip.goal = trips[(i + 1) % trips.size()].goal;
        plans.Send(1, PlanCommand::MoveGoal{trip.goal});
        CheckRoute(trip, plans.Settle().at(0).result.value());
      }
      ExpectAgreement("plans by " + PlannerWord(planner));
    }
  }

 private:
  ExcessTally gaps_;
};

TEST_P(AgreementTest, OfTablesTreesAndFields) {
  Upload(Costs::kEven);
  CheckTable();
  CheckTrees();
}

TEST_P(AgreementTest, OfTablesTreesAndFieldsOverVariedCosts) {
  Upload(Costs::kVaried);
  CheckTable();
  CheckTrees();
}

TEST_P(AgreementTest, OfPlans) {
  Upload(Costs::kEven);
  CheckPlans();
}

TEST_P(AgreementTest, OfPlansOverVariedCosts) {
  Upload(Costs::kVaried);
  CheckPlans();
}

INSTANTIATE_TEST_SUITE_P(Worlds, AgreementTest, WithAndWithoutIndex("generated_4", "Gusgen_Mines"),
                         WorldTestName);

}  // namespace
}  // namespace waypost::testing
