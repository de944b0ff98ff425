// What SIGHUP does to the tokens.

#include <csignal>

#include "absl/strings/str_cat.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

class ReloadTest : public GuardedTest {
 protected:
  // The admin's token stays.
  void ReloadWith(const std::string& lines) {
    folder_.Write("tokens", absl::StrCat("admin read-write * ", kAdmin, "\n", lines));
    server_->Signal(SIGHUP);
  }
};

TEST_F(ReloadTest, AddsAndRevokesTokensOnOpenConnections) {
  Start();
  const auto reader = As(kReader);
  const auto stranger = As(kStranger);
  EXPECT_TRUE(reader->FindPath(AcrossYard()).ok());
  EXPECT_FALSE(stranger->FindPath(AcrossYard()).ok());
  ReloadWith(absl::StrCat("guest read-only * ", kStranger));
  server_->WaitForLog("reloaded the tokens");
  EXPECT_EQ(reader->FindPath(AcrossYard()).status().code(), Code::kUnauthenticated);
  EXPECT_TRUE(stranger->FindPath(AcrossYard()).ok());
  EXPECT_EQ(Get("/metrics", kReader).status, 401);
}

TEST_F(ReloadTest, EndsTheStreamsOfTokensThatGoOrChange) {
  Start();
  for (const char* rpc : {"StreamPaths", "StreamPlans", "WatchGraphs"}) {
    SCOPED_TRACE(rpc);
    ReloadWith(absl::StrCat("a read-only * ", kReader, "\nb read-write eu/* ", kEurope));
    ASSERT_TRUE(PollUntil([&] { return As(kReader)->DescribeServer().ok(); }));
    RawCall revoked = Call(rpc, kReader);
    RawCall changed = Call(rpc, kEurope);
    revoked.Send("");
    changed.Send("");
    ASSERT_TRUE(PollUntil([&] { return Metric("waypost_open_streams") == 2; }));
    ReloadWith(absl::StrCat("b read-write eu/north/* ", kEurope));
    EXPECT_THAT(revoked.Finish(), IsRefused(Code::kUnauthenticated, "revoked"));
    EXPECT_THAT(changed.Finish(), IsRefused(Code::kUnavailable, "changed"));
  }
}

TEST_F(ReloadTest, SparesTheStreamsOfTokensThatStay) {
  Start();
  RawCall stream = Call("StreamPaths", kAdmin);
  stream.Send("id: 1");
  ASSERT_TRUE(stream.Receive());
  ReloadWith("");
  server_->WaitForLog("reloaded the tokens");
  stream.Send("id: 2");
  EXPECT_EQ(FromWire<v1::PathBatchReply>(stream.Receive().value()).id(), 2);
}

TEST_F(ReloadTest, ABadFileChangesNothingAndIsNotQuoted) {
  Start();
  EXPECT_EQ(Metric("waypost_tokens_current"), 1);
  ReloadWith(absl::StrCat(kStranger, " read-only * guest"));
  EXPECT_THAT(server_->WaitForLog("kept the old tokens"), HasSubstr("line 2: NAME"));
  EXPECT_TRUE(As(kReader)->FindPath(AcrossYard()).ok());
  EXPECT_EQ(Metric("waypost_tokens_current"), 0);
  EXPECT_THAT(server_->log(), Not(HasSubstr("secret-of")));
}

TEST_F(ReloadTest, AMissingOrEmptyFileStopsTheStart) {
  EXPECT_THAT(RunServerWith({"--tokens", folder_.path() / "missing"}), Fails(2, "No such file"));
  EXPECT_THAT(RunServerWith({"--tokens", folder_.Write("empty", "# Nobody.\n")}),
              Fails(2, "holds no token"));
}

}  // namespace
}  // namespace waypost::testing
