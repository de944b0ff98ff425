#include "client/sdk/streams/query_ledger.h"

#include <gtest/gtest.h>

#include <initializer_list>

namespace waypost::sdk {
namespace {

using ::absl::StatusCode;
using ::std::chrono::seconds;

constexpr Clock::time_point kNow;

v1::PathBatchReply ReplyTo(const v1::PathBatch& batch, std::initializer_list<StatusCode> codes) {
  v1::PathBatchReply reply;
  reply.set_id(batch.id());
  for (const StatusCode code : codes) {
    v1::PathResult& result = *reply.add_results();
    if (code == StatusCode::kOk) {
      result.mutable_reply();
    } else {
      result.mutable_error()->set_code(static_cast<int>(code));
    }
  }
  return reply;
}

class QueryLedgerTest : public ::testing::Test {
 protected:
  QueryLedgerTest() {
    for (int i = 1; i <= 3; ++i) ledger_.Add({}, kNow + seconds(10 * i));
  }

  bool Resolve(const v1::PathBatch& batch, std::initializer_list<StatusCode> codes) {
    v1::PathBatchReply reply = ReplyTo(batch, codes);
    return ledger_.Resolve(reply);
  }

  QueryLedger ledger_;
};

TEST_F(QueryLedgerTest, FillsBatchesUpToTheirSize) {
  EXPECT_EQ(ledger_.NextBatch(2, kNow).queries_size(), 2);
  EXPECT_EQ(ledger_.NextBatch(2, kNow).queries_size(), 1);
  EXPECT_EQ(ledger_.unsent(), 0);
}

TEST_F(QueryLedgerTest, SlowQueryIsSentAgainAloneWithItsOwnDeadline) {
  const v1::PathBatch batch = ledger_.NextBatch(3, kNow);
  EXPECT_LT(batch.timeout_micros(), 10'000'000);
  Resolve(batch, {StatusCode::kOk, StatusCode::kDeadlineExceeded, StatusCode::kDeadlineExceeded});
  EXPECT_EQ(ledger_.TakeAnswers().size(), 1);

  const v1::PathBatch alone = ledger_.NextBatch(3, kNow + seconds(8));
  EXPECT_EQ(alone.queries_size(), 1);
  EXPECT_EQ(alone.timeout_micros(), 12'000'000);
  Resolve(alone, {StatusCode::kDeadlineExceeded});
  EXPECT_EQ(ledger_.TakeAnswers().at(0).reply.status().code(), StatusCode::kDeadlineExceeded);
}

TEST_F(QueryLedgerTest, ReplyAfterTheDeadlineIsDropped) {
  const v1::PathBatch batch = ledger_.NextBatch(2, kNow);
  ledger_.FailUntil(kNow + seconds(10), absl::DeadlineExceededError(""));
  Resolve(batch, {StatusCode::kOk, StatusCode::kOk});
  const std::vector<Answer> answers = ledger_.TakeAnswers();
  ASSERT_EQ(answers.size(), 2);
  EXPECT_FALSE(answers[0].reply.ok());
  EXPECT_TRUE(answers[1].reply.ok());
}

TEST_F(QueryLedgerTest, QueriesTurnedAwayByADrainAreKept) {
  EXPECT_FALSE(Resolve(ledger_.NextBatch(2, kNow), {StatusCode::kOk, StatusCode::kUnavailable}));
  EXPECT_EQ(ledger_.unsent(), 2);
}

TEST_F(QueryLedgerTest, MissingResultIsAnError) {
  Resolve(ledger_.NextBatch(2, kNow), {StatusCode::kOk});
  EXPECT_EQ(ledger_.TakeAnswers().at(1).reply.status().code(), StatusCode::kInternal);
}

}  // namespace
}  // namespace waypost::sdk
