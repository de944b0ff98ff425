#include <algorithm>

#include "absl/strings/str_split.h"
#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using ::testing::Not;

class UploadTest : public RpcTest {
 protected:
  Answer<v1::GraphInfo> Send(const std::vector<std::string>& texts) {
    std::vector<v1::UploadGraphRequest> messages(texts.size());
    std::ranges::transform(texts, messages.begin(), Parse<v1::UploadGraphRequest>);
    return client_->UploadMessages(messages);
  }

  // Together these would replace the yard by one where the path costs 4.
  static constexpr const char* kHeader = "header { name: 'yard' }";
  static constexpr const char* kPart = "part { grid { width: 5 height: 5 } }";
};

TEST_F(UploadTest, NineMegabyteFileLoadsAndDownloads) {
  Start();
  std::string file = OpenMapFile(3000);
  // A wall in every row keeps the download from leaving rows out.
  for (size_t row = 0; row < 3000; ++row) file[file.size() - 2 - row * 3001] = '@';
  ASSERT_GT(file.size(), 9'000'000);
  const auto big = client_->UploadFile("big", "big.map", file);
  ASSERT_THAT(big, Succeeds());
  EXPECT_EQ(big.reply.node_count(), 2999 * 3000);
  EXPECT_EQ(client_->FindPath(QueryTo("big", 2998, 0)).reply.cost(), 2998);

  // This client keeps gRPC's default limit of 4 MiB on what it receives.
  const auto download = client_->Download("big");
  ASSERT_THAT(download, Succeeds());
  v1::Graph whole;
  for (const auto& message : download.reply) whole.MergeFrom(message.part());
  ASSERT_GT(whole.ByteSizeLong(), 9'000'000);
  EXPECT_EQ(client_->Upload("in-one-message", {whole}).reply.node_count(), 2999 * 3000);
}

TEST_F(UploadTest, JoinsChunksOfSeveralFiles) {
  Start();
  const auto roads =
      Send({"header { name: 'roads' }", R"(chunk { file_name: 'a.gr' data: 'p sp 2 1\na 1 2 1' })",
            R"(chunk { data: '7\n' })",
            R"(chunk { file_name: 'a.co' data: 'p aux sp co 2\nv 1 0 0\n' })",
            R"(chunk { data: 'v 2 3 4\n' })"});
  ASSERT_THAT(roads, Succeeds());
  EXPECT_EQ(client_->FindPath(QueryTo("roads", 3, 4)).reply.cost(), 17);
}

TEST_F(UploadTest, AppliesFileOptions) {
  Start();
  ASSERT_THAT(Send({"header { name: 'm' file_options { connectivity: CONNECTIVITY_FOUR_WAY } }",
                    R"(chunk { file_name: 'm.map'
                               data: 'type octile\nheight 2\nwidth 2\nmap\n..\n..\n' })"}),
              Succeeds());
  EXPECT_EQ(client_->FindPath(QueryTo("m", 1, 1)).reply.cost(), 2);
}

TEST_F(UploadTest, BadContentNamesItsPlaceAndKeepsOldGraph) {
  Start();
  const uint64_t version = client_->Describe("yard").reply.version();
  EXPECT_THAT(Send({kHeader, R"(part { waypoints { nodes { id: 1 } nodes { id: 2 }
                                                   edges { source: 1 target: 2 cost: nan } } })"}),
              FailsWith(grpc::INVALID_ARGUMENT, "edges[0]: cost"));
  EXPECT_THAT(
      Send({kHeader, "part { waypoints { nodes { id: 1 } edges { source: 1 target: 77 } } }"}),
      FailsWith(grpc::INVALID_ARGUMENT, "77"));
  EXPECT_THAT(
      client_->UploadFile("yard", "short.map", "type octile\nheight 2\nwidth 3\nmap\n...\n..\n"),
      FailsWith(grpc::INVALID_ARGUMENT, "short.map: line 6"));
  EXPECT_EQ(client_->Describe("yard").reply.version(), version);
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(UploadTest, RefusesMessagesOutOfOrder) {
  Start();
  const auto refused = [](const char* text) { return FailsWith(grpc::INVALID_ARGUMENT, text); };
  const char* chunk = "chunk { file_name: 'a' data: 'b' }";
  EXPECT_THAT(Send({}), refused("start with a header"));
  EXPECT_THAT(Send({kPart}), refused("start with a header"));
  EXPECT_THAT(Send({kHeader}), refused("empty"));
  EXPECT_THAT(Send({kHeader, kHeader}), refused("only the first"));
  EXPECT_THAT(Send({kHeader, kPart, ""}), refused("a part or a chunk"));
  EXPECT_THAT(Send({kHeader, kPart, chunk}), refused("not both"));
  EXPECT_THAT(Send({kHeader, chunk, kPart}), refused("not both"));
  EXPECT_THAT(Send({kHeader, "chunk { data: 'b' }"}), refused("file_name"));
  EXPECT_THAT(Send({"header { name: 'yard' file_options { two_way: true } }", kPart}),
              refused("file_options"));
  EXPECT_THAT(Send({"header { name: 'two words' }", kPart}), refused("name"));
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(UploadTest, ReplacesOnlyTheExpectedVersion) {
  Start();
  const auto expecting = [](uint64_t version) {
    return "header { name: 'yard' expected_version: " + std::to_string(version) + " }";
  };
  const uint64_t version = client_->Describe("yard").reply.version();
  EXPECT_THAT(Send({expecting(0), kPart}), FailsWith(grpc::ABORTED, "yard"));
  EXPECT_THAT(Send({expecting(version + 1), kPart}), FailsWith(grpc::ABORTED, "yard"));
  EXPECT_EQ(YardCost(), 8);
  EXPECT_THAT(Send({expecting(version), kPart}), Succeeds());
  EXPECT_EQ(YardCost(), 4);
}

TEST_F(UploadTest, LimitsNameTheirFlags) {
  Start({"--max-grid-cells=100", "--max-upload-bytes=1kB"});
  EXPECT_THAT(client_->Upload("yard", {OpenGrid(11)}),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-grid-cells"));
  EXPECT_THAT(client_->UploadFile("yard", "a.map", OpenMapFile(40)),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-upload-bytes"));
  EXPECT_EQ(YardCost(), 8);
}

// In the next three, what arrives before the break is a whole and valid graph.

TEST_F(UploadTest, CancelledUploadInstallsNothing) {
  Start();
  grpc::ClientContext context;
  v1::GraphInfo info;
  const auto writer = client_->graphs().UploadGraph(&context, &info);
  ASSERT_TRUE(writer->Write(Parse<v1::UploadGraphRequest>(kHeader)));
  ASSERT_TRUE(writer->Write(Parse<v1::UploadGraphRequest>(kPart)));
  // A round trip on the same connection gives the handler its turn to read them.
  EXPECT_EQ(YardCost(), 8);
  context.TryCancel();
  EXPECT_EQ(writer->Finish().error_code(), grpc::CANCELLED);
  server_->WaitForLog("upload of");
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(UploadTest, MalformedLastMessageInstallsNothing) {
  Start();
  EXPECT_THAT(client_->CallRaw("/waypost.v1.GraphService/UploadGraph",
                               {Parse<v1::UploadGraphRequest>(kHeader).SerializeAsString(),
                                Parse<v1::UploadGraphRequest>(kPart).SerializeAsString(), "\xff"}),
              FailsWith(grpc::INVALID_ARGUMENT, "not a valid"));
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(UploadTest, OversizedLastMessageInstallsNothing) {
  Start({"--max-message-bytes=1kB"});
  // gRPC drops the message and cancels the call, which races with the end of the stream.
  constexpr int kUploads = 200;
  for (int i = 0; i < kUploads; ++i) {
    ASSERT_THAT(client_->Upload("yard", {OpenGrid(5), DrawGrid({std::string(2000, '.')})}),
                FailsWith(grpc::RESOURCE_EXHAUSTED, "larger"));
  }
  // Each handler logs one line with the peer's address, as did the one for the yard.
  ASSERT_TRUE(PollUntil([&] {
    const std::vector<std::string> pieces = absl::StrSplit(server_->log(), " from ");
    return pieces.size() == kUploads + 2;
  }));
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(UploadTest, RefusesUploadsPastItsLimit) {
  Start({"--max-uploads=1"});
  grpc::ClientContext context;
  v1::GraphInfo info;
  const auto writer = client_->graphs().UploadGraph(&context, &info);
  // Flow control lets this much through only once the handler is reading.
  auto chunk = Parse<v1::UploadGraphRequest>("chunk { file_name: 'a' }");
  chunk.mutable_chunk()->set_data(std::string(1 << 20, 'a'));
  ASSERT_TRUE(writer->Write(Parse<v1::UploadGraphRequest>(kHeader)));
  for (int i = 0; i < 64; ++i) ASSERT_TRUE(writer->Write(chunk));
  EXPECT_THAT(Send({kHeader, kPart}), FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-uploads"));

  writer->WritesDone();
  EXPECT_FALSE(writer->Finish().ok());
  EXPECT_THAT(Send({kHeader, kPart}), Succeeds());
}

TEST_F(UploadTest, FileNameCannotBreakLogLine) {
  Start();
  EXPECT_THAT(client_->UploadFile("yard", "é{}\nsecond\x1b[0m", "no graph"),
              FailsWith(grpc::INVALID_ARGUMENT, "é{}"));
  EXPECT_THAT(server_->WaitForLog("upload of"), HasSubstr("second"));
  EXPECT_THAT(server_->log(), Not(HasSubstr("\x1b")));
}

}  // namespace
}  // namespace waypost::testing
