#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <atomic>

#include "absl/strings/str_cat.h"
#include "client/sdk/connection.h"
#include "tests/support/server/served_test.h"
#include "waypost/grid_reader.h"

namespace waypost::testing {
namespace {

using ::absl::StatusCode;
using edits::Cells;
using ::testing::HasSubstr;

// Passes edits on to a real server, and loses the first few replies.
class LossyRelay final : public v1::GraphService::Service {
 public:
  LossyRelay(const std::string& target, int losses)
      : target_(PatientOptions(target)), losses_(losses) {
    grpc::ServerBuilder builder;
    builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port_);
    server_ = builder.RegisterService(this).BuildAndStart();
  }

  std::string address() const { return absl::StrCat("127.0.0.1:", port_); }

  grpc::Status EditGraph(grpc::ServerContext* /*context*/, const v1::EditGraphRequest* request,
                         v1::EditGraphResponse* response) override {
    grpc::ClientContext call;
    grpc::Status status = target_.graphs().EditGraph(&call, *request, response);
    if (losses_-- > 0) return {grpc::StatusCode::UNAVAILABLE, "the reply was lost"};
    return status;
  }

 private:
  sdk::Connection target_;
  std::atomic<int> losses_;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

class EditTest : public ServedTest {
 protected:
  uint64_t Version() { return Must(client_.DescribeGraph("hall")).version(); }

  const uint64_t uploaded_ = Must(client_.UploadGraph("hall", DrawGrid({"....."}))).version();
  const v1::Edit wall_ = edits::Block(Cells(2, 0));
};

TEST_F(EditTest, EqualEditsAreSeparateUnlessTheyShareAKey) {
  const uint64_t first = Must(client_.Edit("hall", {wall_})).version();
  EXPECT_GT(Must(client_.Edit("hall", {wall_})).version(), first);

  const EditOptions keyed = {.idempotency_key = edits::NewKey()};
  const uint64_t once = Must(client_.Edit("hall", {wall_}, keyed)).version();
  EXPECT_TRUE(Must(client_.Edit("hall", {wall_}, keyed)).already_applied());
  EXPECT_EQ(Version(), once);
}

TEST_F(EditTest, EditWhoseReplyIsLostIsRepeatedAndAppliedOnce) {
  const LossyRelay relay(server_.address(), /*losses=*/2);
  Client client(PatientOptions(relay.address()));
  const v1::EditGraphResponse response =
      Must(client.Edit("hall", {wall_}, {.expected_version = uploaded_}));
  EXPECT_TRUE(response.already_applied());
  EXPECT_EQ(response.version(), Version());
}

TEST_F(EditTest, GivesUpWhenEveryReplyIsLost) {
  const LossyRelay relay(server_.address(), /*losses=*/1000);
  Client client(PatientOptions(relay.address()));
  EXPECT_EQ(client.Edit("hall", {wall_}).status().code(), StatusCode::kUnavailable);
}

TEST_F(EditTest, SaysWhenTheServerLacksACall) {
  const LossyRelay relay(server_.address(), /*losses=*/0);
  const auto plans = Client(PatientOptions(relay.address())).OpenPlans();
  Must(plans->Start(1, MakePlan("hall", At(0, 0), At(1, 0))));
  EXPECT_THAT(plans->WaitAndCollect(kPatience).at(0).error().message(), HasSubstr("may be older"));
}

TEST_F(EditTest, RefusedEditChangesNothing) {
  EXPECT_EQ(client_.Edit("hall", {wall_}, {.expected_version = uploaded_ + 9}).status().code(),
            StatusCode::kAborted);
  EXPECT_THAT(client_.Edit("hall", {wall_, edits::Block(Cells(5, 0))}).status().ToString(),
              HasSubstr("edits[1]"));
  EXPECT_THAT(client_.Edit("hall", {wall_, edits::ShutDoor("caf\xE9")}).status().ToString(),
              HasSubstr("edits[1]: the door's name is not valid UTF-8"));
  EXPECT_EQ(Version(), uploaded_);
}

TEST_F(EditTest, ForkTakesItsOptions) {
  EXPECT_EQ(client_.Fork("hall", "copy", {.expected_version = uploaded_ + 9}).status().code(),
            StatusCode::kAborted);
  const v1::GraphInfo copy =
      Must(client_.Fork("hall", "copy", {.expire_after_idle = std::chrono::hours(1)}));
  EXPECT_EQ(copy.parent(), "hall");
  EXPECT_EQ(copy.expire_after_idle_seconds(), 3600);
  EXPECT_EQ(client_.Fork("hall", "copy").status().code(), StatusCode::kAlreadyExists);
}

TEST_F(EditTest, DoorsLargerThanAMessageMakeTheRoundTrip) {
  constexpr uint32_t kSide = 260;
  v1::Graph graph = DrawGrid(std::vector(kSide, std::string(kSide, '.')));
  for (uint32_t id = 0; id < kSide * kSide; ++id) {
    const std::string name = absl::StrCat(std::string(58, 'd'), id);
    *graph.add_doors() = edits::PutDoor(name, {Cells(id % kSide, id / kSide)}).put_door();
    graph.mutable_doors()->rbegin()->set_shut(id % 7 == 0);
  }
  ASSERT_GT(graph.ByteSizeLong(), size_t{4} << 20);
  size_t parts = 0;
  Must(client_.UploadGraph("inn", graph, {.progress = [&](uint64_t, uint64_t) { ++parts; }}));
  EXPECT_GE(parts, 5);

  const v1::Graph back = Must(client_.DownloadGraph("inn")).part();
  ASSERT_EQ(back.doors_size(), kSide * kSide);
  const GridReader grid(back);
  for (int id = 0; id < back.doors_size(); ++id) {
    ASSERT_EQ(grid.IsOpen(id % grid.width(), id / grid.width()), id % 7 != 0) << id;
  }
}

}  // namespace
}  // namespace waypost::testing
