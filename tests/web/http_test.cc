// The HTTP port's rules, and the probes.

#include <csignal>
#include <map>

#include "absl/strings/str_split.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

using HttpTest = GuardedTest;

TEST_F(HttpTest, EveryRouteTakesOnlyTheRightTokens) {
  Start({"--log-level=debug"});
  // With no token, a wrong one, a read-only one, one with a prefix, and one for everything.
  const std::map<std::string, std::vector<int>> expected = {
      {"/", {200, 200, 200, 200, 200}},
      {"/metrics", {401, 401, 200, 403, 200}},
      {"/readyz", {200, 200, 200, 200, 200}},
      {"/livez", {200, 200, 200, 200, 200}},
      {"/nothing", {401, 401, 404, 404, 404}}};
  // The reply for an unknown route lists all the others, so that none can be forgotten here.
  std::vector<std::string> paths =
      absl::StrSplit(Get("/nothing", kAdmin).body, absl::ByAnyChar(" \n"), absl::SkipEmpty());
  std::erase_if(paths, [](const std::string& word) {
    return !word.starts_with('/') || word.starts_with("/api/");
  });
  paths.emplace_back("/nothing");
  std::map<std::string, std::vector<int>> found;
  for (const std::string& path : paths) {
    for (const char* token : {"", kStranger, kReader, kAmerica, kAdmin}) {
      found[path].push_back(Get(path, token).status);
    }
  }
  EXPECT_EQ(found, expected);
  EXPECT_THAT(server_->log(), Not(HasSubstr("secret-of")));
}

TEST_F(HttpTest, PagesOfOtherSitesAreRefused) {
  http_ = server_.emplace(ServerSetup{{"--http=127.0.0.1:0"}}).WaitForLog("serving HTTP on ");
  EXPECT_EQ(Get("/metrics", "", {{"Origin", "http://" + http_}}).status, 200);
  EXPECT_EQ(Get("/metrics", "", {{"Origin", "http://other.test"}}).status, 403);
  EXPECT_EQ(Get("/metrics", "", {{"Host", "other.test"}}).status, 403);
}

TEST_F(HttpTest, AnOversizedRequestIsNotTakenIn) {
  Start();
  std::signal(SIGPIPE, SIG_IGN);
  const uint64_t before = PeakMemory();
  httplib::Client client("http://" + http_);
  const std::string huge(128 << 20, 'a');
  // The server may hang up before its refusal is read.
  const httplib::Result body = client.Post("/metrics", huge, "text/plain");
  EXPECT_TRUE(!body || body->status == 401);
  const httplib::Result header = client.Get("/livez", {{"Padding", huge}});
  EXPECT_TRUE(!header || header->status == 400);
  EXPECT_LT(PeakMemory(), before + (16 << 20));
  EXPECT_EQ(Get("/livez", "").status, 200);
}

TEST_F(HttpTest, TwoServersCannotShareThePort) {
  Start();
  EXPECT_THAT(RunServerWith({"--http", http_}), Fails(1, "choose another --http"));
}

TEST_F(HttpTest, ADrainingServerIsAliveButNotReady) {
  Start({"--drain-seconds=600"});
  EXPECT_EQ(Get("/readyz", "").status, 200);
  EXPECT_EQ(Waypost("", {"health"}).exit_status, 0);

  // An upload under way holds the drain open.
  RawCall upload = Call("UploadGraph", kAdmin);
  ASSERT_TRUE(PollUntil([&] { return Metric("waypost_uploads_under_way") == 1; }));
  server_->Signal(SIGTERM);
  server_->WaitForLog("draining");
  EXPECT_EQ(Get("/livez", "").status, 200);
  EXPECT_EQ(Get("/readyz", "").status, 503);
  EXPECT_THAT(Get("/readyz", "").body, Not(HasSubstr("shutting down")));
  EXPECT_THAT(Get("/readyz", kReader).body, HasSubstr("shutting down"));
  EXPECT_THAT(Waypost("", {"health"}), Fails(1, "stopping or not ready"));

  upload.Close();
  EXPECT_EQ(server_->Wait(), 0);
  EXPECT_THAT(Waypost("", {"health"}), Fails(1, "no server answers"));
}

}  // namespace
}  // namespace waypost::testing
