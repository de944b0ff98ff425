#include <atomic>
#include <csignal>
#include <map>
#include <thread>

#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::absl::StatusCode;
using ::std::chrono::milliseconds;
using ::testing::IsEmpty;

using Replies = std::map<Ticket, absl::StatusOr<v1::PathReply>>;

Replies CollectAll(Client& client) {
  Replies replies;
  while (client.outstanding() > 0) {
    for (Answer& answer : client.WaitAndCollect()) {
      EXPECT_TRUE(replies.emplace(answer.ticket, std::move(answer.reply)).second);
    }
  }
  return replies;
}

v1::Graph Corridor() { return DrawGrid({std::string(100, '.')}); }
v1::PathQuery Walk(int steps) { return MakeQuery("corridor", At(0, 0), At(steps, 0)); }

class SubmitTest : public ServedTest {
 protected:
  // The server takes smaller batches than the client would send.
  SubmitTest() : ServedTest({.flags = {"--max-batch-size", "16"}}) {
    Must(client_.UploadGraph("corridor", Corridor()));
  }
};

TEST_F(SubmitTest, EachTicketGetsItsOwnAnswer) {
  std::map<Ticket, int> steps;
  for (int i = 0; i < 3000; ++i) steps[Must(client_.Submit(Walk(i % 100)))] = i % 100;
  const Replies replies = CollectAll(client_);
  ASSERT_EQ(replies.size(), steps.size());
  for (const auto& [ticket, reply] : replies) ASSERT_EQ(Must(reply).cost(), steps.at(ticket));
}

TEST_F(SubmitTest, ManyThreadsShareAClient) {
  std::atomic<size_t> answers = 0;
  std::vector<std::jthread> threads(4);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (int i = 0; i < 500; ++i) {
        EXPECT_TRUE(client_.Submit(Walk(7)).ok());
        answers += client_.Collect().size();
      }
    });
  }
  threads.clear();
  EXPECT_EQ(answers + CollectAll(client_).size(), 2000);
}

TEST_F(SubmitTest, BadQueriesFailAlone) {
  EXPECT_EQ(client_.Submit(MakeQuery("caf\xE9", At(0, 0), At(1, 0))).status().code(),
            StatusCode::kInvalidArgument);
  const Ticket lost = Must(client_.Submit(MakeQuery("attic", At(0, 0), At(1, 0))));
  const Ticket good = Must(client_.Submit(Walk(5), kNoTimeout));
  const Replies replies = CollectAll(client_);
  EXPECT_EQ(replies.at(lost).status().code(), StatusCode::kNotFound);
  EXPECT_EQ(Must(replies.at(good)).cost(), 5);
}

TEST_F(SubmitTest, CancelledTicketGetsNoAnswer) {
  const Ticket dropped = Must(client_.Submit(Walk(1)));
  const Ticket kept = Must(client_.Submit(Walk(2)));
  EXPECT_TRUE(client_.Cancel(dropped));
  EXPECT_FALSE(client_.Cancel(dropped));
  EXPECT_THAT(CollectAll(client_), ::testing::ElementsAre(::testing::Key(kept)));
}

TEST_F(SubmitTest, RefusesPastTheLimitUntilCollected) {
  ClientOptions options = PatientOptions(server_.address());
  options.max_outstanding = 1;
  Client client(options);
  Must(client.Submit(Walk(1)));
  EXPECT_EQ(client.Submit(Walk(2)).status().code(), StatusCode::kResourceExhausted);
  CollectAll(client);
  EXPECT_TRUE(client.Submit(Walk(2)).ok());
}

TEST_F(SubmitTest, FrozenServerStallsNeitherTheTickNorADeadline) {
  Freeze(server_);
  const Ticket patient = Must(client_.Submit(Walk(3)));
  EXPECT_THAT(client_.Collect(), IsEmpty());
  const Ticket hasty = Must(client_.Submit(Walk(4), milliseconds(20)));
  const std::vector<Answer> late = client_.WaitAndCollect();
  ASSERT_EQ(late.size(), 1);
  EXPECT_EQ(late[0].ticket, hasty);
  EXPECT_EQ(late[0].reply.status().code(), StatusCode::kDeadlineExceeded);

  server_.Signal(SIGCONT);
  EXPECT_EQ(Must(CollectAll(client_).at(patient)).cost(), 3);
}

TEST_F(SubmitTest, ClientEndsWithQueriesOutstanding) {
  Client client(PatientOptions(server_.address()));
  Must(client.Submit(Walk(1)));
  CollectAll(client);
  Freeze(server_);
  Must(client.Submit(Walk(2)));
  EXPECT_THAT(client.WaitAndCollect(milliseconds(20)), IsEmpty());
  EXPECT_EQ(client.outstanding(), 1);
}

TEST_F(SubmitTest, QueriesOfALostConnectionGoToTheNextServer) {
  Must(client_.Submit(Walk(1)));
  CollectAll(client_);
  Freeze(server_);
  const Ticket sent = Must(client_.Submit(Walk(2)));
  EXPECT_THAT(client_.WaitAndCollect(milliseconds(50)), IsEmpty());
  server_.Signal(SIGKILL);
  server_.Wait();
  const Ticket unsent = Must(client_.Submit(Walk(3)));

  // Only the new server, which has no graphs yet, can give this answer.
  const ServerProcess second({.port = server_.port()});
  const Replies replies = CollectAll(client_);
  EXPECT_EQ(replies.at(sent).status().code(), StatusCode::kNotFound);
  EXPECT_EQ(replies.at(unsent).status().code(), StatusCode::kNotFound);

  Must(client_.UploadGraph("corridor", Corridor()));
  const Ticket again = Must(client_.Submit(Walk(4)));
  EXPECT_EQ(Must(CollectAll(client_).at(again)).cost(), 4);
}

TEST_F(SubmitTest, IdleStreamDoesNotHoldUpTheServersDrain) {
  Must(client_.Submit(Walk(1)));
  CollectAll(client_);
  server_.Signal(SIGTERM);
  EXPECT_EQ(server_.Wait(), 0);
}

}  // namespace
}  // namespace waypost::testing
