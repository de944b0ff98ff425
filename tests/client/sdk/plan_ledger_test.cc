#include "client/sdk/streams/plan_ledger.h"

#include "absl/strings/str_cat.h"
#include "tests/support/server/served_test.h"

namespace waypost::sdk {
namespace {

using ::absl::StatusCode;
using ::testing::ElementsAre;
using ::testing::UnorderedElementsAre;
using ::waypost::testing::Must;

class PlanLedgerTest : public ::testing::Test {
 protected:
  Sequence Start(AgentId id, uint64_t from, uint64_t to) {
    return Must(ledger_.Start(id, MakePlan("hall", AtNode(from), AtNode(to))));
  }

  // The next request, in words.
  std::vector<std::string> Send() {
    std::vector<std::string> words;
    const v1::PlanRequest request = ledger_.NextRequest();
    for (const v1::PlanCommand& command : request.commands()) {
      std::string word = "stop";
      if (command.has_start()) {
        word = absl::StrCat(command.start().start().node(), " to ", command.start().goal().node());
      }
      if (command.has_move()) word = absl::StrCat("at ", command.move().node());
      if (command.has_move_goal()) word = absl::StrCat("goal ", command.move_goal().node());
      words.push_back(absl::StrCat(command.agent_id(), ": ", word));
      last_sent_ = command.sequence();
    }
    return words;
  }

  void Route(AgentId id, Sequence sequence, double cost) {
    v1::PlanUpdate update = Update(id, sequence, v1::PLAN_REASON_BROKEN);
    update.mutable_reply()->set_cost(cost);
    ledger_.Record(update);
  }

  void Refuse(AgentId id, Sequence sequence, StatusCode code) {
    v1::PlanUpdate update = Update(id, sequence, v1::PLAN_REASON_REFUSED);
    update.mutable_error()->set_code(static_cast<int>(code));
    ledger_.Record(update);
  }

  static v1::PlanUpdate Update(AgentId id, Sequence sequence, v1::PlanReason reason) {
    v1::PlanUpdate update;
    update.set_agent_id(id);
    update.set_sequence(sequence);
    update.set_reason(reason);
    return update;
  }

  PlanLedger ledger_{/*max_agents=*/2};
  Sequence last_sent_ = 0;
};

TEST_F(PlanLedgerTest, UnsentMovesJoinTheStartOrReplaceEachOther) {
  Start(1, 0, 9);
  Must(ledger_.Move(1, AtNode(1)));
  EXPECT_THAT(Send(), ElementsAre("1: 1 to 9"));
  Must(ledger_.Move(1, AtNode(2)));
  Must(ledger_.MoveGoal(1, AtNode(8)));
  const Sequence last = Must(ledger_.Move(1, AtNode(3)));
  EXPECT_THAT(Send(), ElementsAre("1: goal 8", "1: at 3"));
  EXPECT_EQ(last_sent_, last);
  EXPECT_FALSE(ledger_.has_commands());
}

TEST_F(PlanLedgerTest, AgentsThatComeAndGoUnsentLeaveNothing) {
  for (AgentId id = 0; id < 100; ++id) {
    Start(id, 0, 9);
    EXPECT_TRUE(ledger_.Stop(id));
  }
  EXPECT_FALSE(ledger_.has_commands());
  EXPECT_FALSE(ledger_.Stop(0));
  EXPECT_EQ(ledger_.Move(0, AtNode(1)).status().code(), StatusCode::kNotFound);
}

TEST_F(PlanLedgerTest, RefusesNewAgentsPastTheLimit) {
  Start(1, 0, 9);
  Start(2, 0, 9);
  EXPECT_EQ(ledger_.Start(3, {}).status().code(), StatusCode::kResourceExhausted);
  Start(2, 0, 8);
}

TEST_F(PlanLedgerTest, KeepsOnlyTheLatestRouteAndRefusal) {
  const Sequence started = Start(1, 0, 9);
  Send();
  const Sequence moved = Must(ledger_.Move(1, AtNode(99)));
  Send();
  Route(1, started, 9);
  Refuse(1, moved, StatusCode::kNotFound);
  Route(1, started, 11);
  const std::vector<v1::PlanUpdate> updates = ledger_.TakeUpdates();
  ASSERT_EQ(updates.size(), 2);
  EXPECT_EQ(updates[0].reply().cost(), 11);
  EXPECT_EQ(updates[1].reason(), v1::PLAN_REASON_REFUSED);
  EXPECT_FALSE(ledger_.has_commands());
}

TEST_F(PlanLedgerTest, ReusedIdNeverGetsTheOldAgentsRoute) {
  const Sequence old = Start(1, 0, 9);
  Send();
  Route(1, old, 9);
  ledger_.Stop(1);
  Route(1, old, 9);
  Start(1, 5, 6);
  Route(1, old, 9);
  EXPECT_THAT(Send(), ElementsAre("1: stop", "1: 5 to 6"));
  Route(1, old, 9);
  EXPECT_FALSE(ledger_.has_updates());
}

TEST_F(PlanLedgerTest, RestoresFromTheLatestPositionAndGoal) {
  Start(1, 0, 9);
  Start(2, 0, 9);
  Send();
  Must(ledger_.Move(1, AtNode(4)));
  Send();
  Must(ledger_.MoveGoal(2, AtNode(7)));
  ledger_.Restore();
  EXPECT_THAT(Send(), UnorderedElementsAre("1: 4 to 9", "2: 0 to 7"));
}

TEST_F(PlanLedgerTest, RefusedPlanEndsTheOldOneAndALaterCommandMendsIt) {
  Start(1, 0, 9);
  Send();
  Start(1, 0, 99);
  Send();
  Refuse(1, last_sent_, StatusCode::kInvalidArgument);
  EXPECT_THAT(Send(), ElementsAre("1: stop"));
  EXPECT_FALSE(ledger_.has_retries());
  Must(ledger_.MoveGoal(1, AtNode(5)));
  EXPECT_THAT(Send(), ElementsAre("1: 0 to 5"));
}

TEST_F(PlanLedgerTest, CommandSentBeforeTheRefusalCameMendsItToo) {
  const Sequence started = Start(1, 0, 99);
  Send();
  const Sequence mended = Must(ledger_.MoveGoal(1, AtNode(5)));
  Send();
  Refuse(1, started, StatusCode::kInvalidArgument);
  Refuse(1, mended, StatusCode::kNotFound);
  EXPECT_THAT(Send(), ElementsAre("1: stop", "1: 0 to 5"));
  EXPECT_EQ(ledger_.TakeUpdates().size(), 1);
}

TEST_F(PlanLedgerTest, RefusalThatMayPassIsRetriedAndReportedOnce) {
  Start(1, 0, 9);
  size_t reports = 0;
  for (int attempt = 0; attempt < 3; ++attempt) {
    EXPECT_THAT(Send(), ElementsAre("1: 0 to 9"));
    Refuse(1, last_sent_, StatusCode::kNotFound);
    reports += ledger_.TakeUpdates().size();
    Send();
    ledger_.Retry();
  }
  EXPECT_EQ(reports, 1);
}

TEST_F(PlanLedgerTest, RefusedStreamIsReportedToEachAgentOnce) {
  Start(1, 0, 9);
  Start(2, 0, 9);
  ledger_.RefuseAll(absl::UnimplementedError("no plans here"));
  EXPECT_EQ(ledger_.TakeUpdates().size(), 2);
  ledger_.RefuseAll(absl::UnimplementedError("no plans here"));
  EXPECT_FALSE(ledger_.has_updates());
}

}  // namespace
}  // namespace waypost::sdk
