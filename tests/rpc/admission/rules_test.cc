// Every RPC, with every kind of token.

#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "google/protobuf/unknown_field_set.h"
#include "google/protobuf/wrappers.pb.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::Property;

enum class Touches { kWritesEurope, kReadsEurope, kNoGraph, kReadsAll, kWritesAll };

// A call that works for those who may make it.
struct Sample {
  Touches touches;
  std::vector<std::string> requests;
};

// A new RPC needs a row here, as well as one in server/rpc/admission/rpc_rules.h.
std::map<std::string, Sample> Samples() {
  using enum Touches;
  const std::string path = "graph: 'eu/yard' start { node: 0 } goals { node: 4 }";
  const std::string place = "graph: 'eu/yard' place { node: 0 }";
  const std::vector<std::string> upload = {"header { name: 'eu/new' }",
                                           "part { grid { width: 2 height: 2 } }"};
  return {
      {"UploadGraph", {kWritesEurope, upload}},
      {"UploadGraphWithProgress", {kWritesEurope, upload}},
      {"EditGraph",
       {kWritesEurope, {"name: 'eu/yard' edits { paint_cells { cells { y: 1 } open: true } }"}}},
      {"ForkGraph", {kWritesEurope, {"name: 'eu/yard' instance: 'eu/fork'"}}},
      {"RebaseGraph", {kWritesEurope, {"name: 'eu/party'"}}},
      {"DeleteGraph", {kWritesEurope, {"name: 'eu/spare'"}}},
      {"WatchGraphs", {kReadsEurope, {"prefix: 'eu/'"}}},
      {"DownloadGraph", {kReadsEurope, {"name: 'eu/yard'"}}},
      {"ListGraphs", {kReadsEurope, {"prefix: 'eu/'"}}},
      {"DescribeGraph", {kReadsEurope, {"name: 'eu/yard'"}}},
      {"BuildIndex", {kReadsEurope, {"name: 'eu/yard'"}}},
      {"DescribeServer", {kNoGraph, {""}}},
      {"BackUpGraphs", {kReadsAll, {""}}},
      // A backup of no graphs.
      {"RestoreGraphs", {kWritesAll, {R"(data: 'waypost backup\n\x01\x00\xe9\xbe\x8b\xa9\x06')"}}},
      {"PutPortal",
       {kWritesEurope, {"portal { name: 'new' source {" + place + "} target {" + place + "} }"}}},
      {"RemovePortal", {kWritesEurope, {"name: 'new'"}}},
      {"ListPortals", {kReadsEurope, {"graph: 'eu/yard'"}}},
      {"PullGraph", {kReadsEurope, {"name: 'eu/yard' format: 1000"}}},
      {"Steer", {kReadsEurope, {"graph: 'eu/yard' time_step: 1"}}},
      {"FindRoute", {kReadsEurope, {"start {" + place + "} goal {" + place + "}"}}},
      {"FindPath", {kReadsEurope, {path}}},
      {"QuerySpace", {kReadsEurope, {"graph: 'eu/yard' origin { node: 0 } nearest {}"}}},
      {"FindPaths", {kReadsEurope, {"queries {" + path + "}"}}},
      {"StreamPaths", {kReadsEurope, {"queries {" + path + "}"}}},
      {"GetCostTree", {kReadsEurope, {"graph: 'eu/yard' source { node: 0 }"}}},
      {"GetCostTable",
       {kReadsEurope, {"graph: 'eu/yard' sources { node: 0 } targets { node: 4 }"}}},
      {"GetComponents", {kReadsEurope, {"graph: 'eu/yard'"}}},
      {"StreamPlans",
       {kReadsEurope,
        {"commands { start { graph: 'eu/yard' start { node: 0 } goal { node: 4 } } }"}}},
      {"GetFlowField", {kReadsEurope, {"graph: 'eu/yard' goal { node: 0 }"}}},
  };
}

class RulesTest : public GuardedTest {
 protected:
  // The code of the call, or else that of the one item in its reply.
  Code Try(const std::string& rpc, const Sample& sample, const std::string& token) {
    RawCall call = Call(rpc, token);
    for (const std::string& request : sample.requests) call.Send(request);
    if (rpc != "StreamPlans") call.Close();
    const std::optional<std::string> reply = call.Receive();
    if (!reply) return call.Finish().code();
    if (v1::PathBatchReply batch; rpc.ends_with("Paths") && batch.ParseFromString(*reply)) {
      return static_cast<Code>(batch.results().at(0).error().code());
    }
    if (v1::PlanReply plans; rpc == "StreamPlans" && plans.ParseFromString(*reply)) {
      return static_cast<Code>(plans.updates().at(0).error().code());
    }
    return rpc == "WatchGraphs" ? Code::kOk : call.Finish().code();
  }

  std::map<std::string, uint64_t> Versions() {
    std::map<std::string, uint64_t> versions;
    for (const auto& graph : Must(As(kAdmin)->ListGraphs()))
      versions[graph.name()] = graph.version();
    return versions;
  }
};

TEST_F(RulesTest, EveryRpcTakesOnlyTheRightTokens) {
  Start({"--log-level=debug"});
  Must(As(kAdmin)->Fork("eu/yard", "eu/spare"));
  Must(As(kAdmin)->UploadGraph("eu/cave", DrawMesh({"."})));
  Must(As(kAdmin)->Fork("eu/cave", "eu/party"));
  const std::map<std::string, Sample> samples = Samples();
  ASSERT_EQ(samples.size(), AllRpcs().size());
  for (const auto* method : AllRpcs()) {
    const std::string& rpc = method->name();
    SCOPED_TRACE(rpc);
    ASSERT_TRUE(samples.contains(rpc));
    const Sample& sample = samples.at(rpc);
    const auto before = Versions();
    EXPECT_EQ(Try(rpc, sample, ""), Code::kUnauthenticated);
    EXPECT_EQ(Try(rpc, sample, kStranger), Code::kUnauthenticated);
    const bool writes =
        sample.touches == Touches::kWritesEurope || sample.touches == Touches::kWritesAll;
    const bool spans =
        sample.touches == Touches::kReadsAll || sample.touches == Touches::kWritesAll;
    EXPECT_EQ(Try(rpc, sample, kReader), writes ? Code::kPermissionDenied : Code::kOk);
    // Another's portal looks like one that is not there.
    const Code foreign = rpc == "RemovePortal" ? Code::kNotFound : Code::kPermissionDenied;
    EXPECT_EQ(Try(rpc, sample, kAmerica),
              sample.touches == Touches::kNoGraph ? Code::kOk : foreign);
    EXPECT_EQ(Versions(), before);
    EXPECT_EQ(Try(rpc, sample, kEurope), spans ? Code::kPermissionDenied : Code::kOk);
    if (spans) {
      EXPECT_EQ(Try(rpc, sample, kAdmin), Code::kOk);
    }
  }
  EXPECT_THAT(server_->log(), AllOf(HasSubstr("refused FindPath"), Not(HasSubstr("secret-of"))));
}

TEST_F(RulesTest, ReflectionNeedsATokenAndListsNoServiceThatIsNotTried) {
  Start();
  const std::string rpc = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
  const std::string list_services("\x3a\x00", 2);
  for (const char* token : {"", kStranger}) {
    RawCall call = Call(rpc, token);
    call.SendBytes(list_services);
    EXPECT_EQ(call.Receive(), std::nullopt);
    EXPECT_EQ(call.Finish().code(), Code::kUnauthenticated);
  }

  RawCall call = Call(rpc, kReader);
  call.SendBytes(list_services);
  // The names are field 1 of each item of the reply's last field.
  google::protobuf::UnknownFieldSet reply;
  google::protobuf::UnknownFieldSet list;
  ASSERT_TRUE(reply.ParseFromString(call.Receive().value()));
  ASSERT_TRUE(list.ParseFromString(reply.field(reply.field_count() - 1).length_delimited()));
  std::set<std::string> served;
  for (int i = 0; i < list.field_count(); ++i) {
    served.insert(
        FromWire<google::protobuf::StringValue>(list.field(i).length_delimited()).value());
  }
  std::set<std::string> tried = {"grpc.health.v1.Health",
                                 "grpc.reflection.v1alpha.ServerReflection"};
  for (const auto* method : AllRpcs()) tried.insert(method->service()->full_name());
  EXPECT_EQ(served, tried);
}

TEST_F(RulesTest, RoutesGoOnlyThroughATokensOwnGraphs) {
  Start();
  const auto admin = As(kAdmin);
  Must(admin->Fork("eu/yard", "us/yard"));
  for (
      const char* json :
      {R"({"name": "out", "source": {"graph": "eu/yard", "place": {"node": 0}}, "target": {"graph": "us/yard", "place": {"node": 0}}})",
       R"({"name": "back", "source": {"graph": "us/yard", "place": {"node": 1}}, "target": {"graph": "eu/yard", "place": {"node": 4}}})"}) {
    ASSERT_TRUE(admin->PutPortal(FromJson<v1::Portal>(json)).ok());
  }
  auto query = FromJson<v1::RouteQuery>(
      R"({"start": {"graph": "eu/yard", "place": {"node": 0}}, "goal": {"graph": "eu/yard", "place": {"node": 4}}})");
  EXPECT_EQ(Must(admin->FindRoute(query)).cost(), 1);
  const auto europe = As(kEurope);
  const v1::RouteReply own = Must(europe->FindRoute(query));
  EXPECT_EQ(own.cost(), 4);
  EXPECT_THAT(own.DebugString(), Not(HasSubstr("us/")));
  EXPECT_EQ(Must(europe->ListPortals()).portals_size(), 0);
  (*query.mutable_instances())["eu/other"] = "us/yard";
  EXPECT_EQ(europe->FindRoute(query).status().code(), Code::kPermissionDenied);
  query.clear_instances();
  (*query.mutable_instances())["us/yard"] = "eu/yard";
  EXPECT_EQ(europe->FindRoute(query).status().code(), Code::kPermissionDenied);
}

TEST_F(RulesTest, RebaseNeedsTheParentToo) {
  Start();
  Must(As(kAdmin)->UploadGraph("eu/cave", DrawMesh({"."})));
  Must(As(kAdmin)->Fork("eu/cave", "us/party"));
  EXPECT_EQ(As(kAmerica)->Rebase("us/party").status().code(), Code::kPermissionDenied);
}

TEST_F(RulesTest, ForkNeedsBothNames) {
  Start();
  EXPECT_EQ(As(kAmerica)->Fork("eu/yard", "us/copy").status().code(), Code::kPermissionDenied);
  EXPECT_EQ(As(kEurope)->Fork("eu/yard", "us/copy").status().code(), Code::kPermissionDenied);
}

TEST_F(RulesTest, EachQueryOfABatchIsCheckedAlone) {
  Start();
  Must(As(kAdmin)->Fork("eu/yard", "us/yard"));
  v1::PathBatch batch;
  *batch.add_queries() = AcrossYard();
  *batch.add_queries() = MakeQuery("us/yard", At(0, 0), At(4, 0));
  *batch.add_spatial_queries() = spatial::Raycast("eu/yard", At(0, 0), Xyz(4, 0));
  const v1::PathBatchReply reply = Must(As(kAmerica)->FindPaths(batch));
  EXPECT_EQ(ToReply(reply.results(0)).status().code(), Code::kPermissionDenied);
  EXPECT_EQ(reply.results(1).reply().cost(), 4);
  EXPECT_EQ(reply.spatial_results(0).error().code(), static_cast<int>(Code::kPermissionDenied));
}

TEST_F(RulesTest, APrefixLearnsNothingOfOtherGraphs) {
  Start();
  Must(As(kAdmin)->Fork("eu/yard", "us/yard"));
  const auto america = As(kAmerica);
  EXPECT_THAT(Must(america->ListGraphs()),
              ElementsAre(AllOf(Property(&v1::GraphInfo::name, "us/yard"),
                                Property(&v1::GraphInfo::parent, ""))));
  EXPECT_THAT(Must(Must(america->Watch())->WaitAndCollect(kPatience)),
              ElementsAre(Property(&v1::GraphEvent::name, "us/yard")));
  EXPECT_EQ(america->DescribeGraph("eu/missing").status().code(), Code::kPermissionDenied);
  EXPECT_FALSE(Must(america->DescribeServer()).has_pool());
  EXPECT_TRUE(Must(As(kReader)->DescribeServer()).has_pool());
}

TEST_F(RulesTest, TheSdkSignsItsStreams) {
  Start();
  const auto answer = [&](const std::string& token) {
    const auto client = As(token);
    Must(client->Submit(AcrossYard()));
    return client->WaitAndCollect().at(0).reply;
  };
  EXPECT_EQ(Must(answer(kEurope)).cost(), 4);
  EXPECT_EQ(answer(kStranger).status().code(), Code::kUnauthenticated);
  EXPECT_THAT(answer("two\nlines").status(), IsRefused(Code::kInvalidArgument, "one word"));
}

TEST_F(RulesTest, TheCommandTakesATokenFromAVariableOrAFile) {
  Start();
  EXPECT_THAT(Waypost("", {"list"}), Fails(1, "WAYPOST_TOKEN"));
  EXPECT_THAT(Waypost(kEurope, {"status"}).out, HasSubstr("europe, read-write, for eu/*"));
  const std::string file = folder_.Write("token", absl::StrCat("\xef\xbb\xbf", kReader, "\r\n"));
  EXPECT_THAT(Waypost(kAdmin, {"delete", "eu/yard", "--token-file", file}), Fails(1, "read-only"));
  EXPECT_THAT(Waypost("", {"list", "--token-file", folder_.path() / "tokens"}),
              Fails(2, "one token and nothing else"));
  for (const char* mode : {"unary", "stream", "shard"}) {
    const ProgramResult load = Waypost(
        kAdmin, {"load", "eu/yard", "--clients=1", "--seconds=0.2", "--mode", mode, "--json"});
    EXPECT_EQ(load.exit_status, 0) << load.err;
  }
  const ProgramResult edits =
      Waypost(kEurope, {"load", "eu/yard", "--clients=1", "--seconds=0.2", "--edit-rate=20"});
  EXPECT_EQ(edits.exit_status, 0) << edits.err;
}

TEST_F(RulesTest, TracingGrpcLogsNoToken) {
  Start({"--log-level=debug"}, {"GRPC_VERBOSITY=debug", "GRPC_TRACE=http,channel,op_failure"});
  Must(As(kEurope)->FindPath(AcrossYard()));
  EXPECT_THAT(server_->log(),
              AllOf(HasSubstr("RECV_INITIAL_METADATA"), Not(HasSubstr("secret-of"))));
}

}  // namespace
}  // namespace waypost::testing
