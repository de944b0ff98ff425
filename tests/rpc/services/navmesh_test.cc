#include <cmath>

#include "tests/rpc/services/rpc_fixture.h"
#include "tests/support/navmesh/square_mesh.h"

namespace waypost::testing {
namespace {

class NavmeshRpcTest : public RpcTest {
 protected:
  // Adds "court": a ring round a pillar from 10,10 to 20,20, and an island from 40,0 to 50,10.
  void StartWithCourt(const std::vector<std::string>& flags = {}) {
    Start(flags);
    ASSERT_THAT(client_->Upload("court", {DrawMesh({"...#.", ".#.##", "...##"})}), Succeeds());
  }

  Answer<v1::PathReply> Walk(const std::string& goal, const std::string& fields) {
    return client_->FindPath(Parse<v1::PathQuery>(
        "graph: 'court' start { position { x: 5 y: 14 } } goals { position { " + goal + " } } " +
        fields));
  }

  static v1::SpatialQuery Question(const std::string& fields) {
    return Parse<v1::SpatialQuery>("graph: 'court' origin { position { x: 5 y: 15 } } " + fields);
  }

  Answer<v1::SpatialReply> Ask(const v1::SpatialQuery& query) {
    grpc::ClientContext context;
    v1::SpatialReply reply;
    const grpc::Status status = client_->paths().QuerySpace(&context, query, &reply);
    return {status, reply};
  }

  static v1::PathBatch MixedBatch() {
    v1::PathBatch batch = BatchOf(7, {QueryTo("yard", 4, 0)});
    for (const char* fields : {"raycast { target { x: 25 y: 15 } }", "", "wander { radius: -1 }",
                               "reach { goal { position { x: 45 y: 5 } } }"}) {
      *batch.add_spatial_queries() = Question(fields);
    }
    return batch;
  }
};

// Sends one file to UploadGraphWithProgress.
class WatchedUpload : public TwoWayCall<v1::UploadGraphRequest, v1::UploadProgress> {
 public:
  WatchedUpload(Connection& client, const std::string& bytes, const std::string& options = "") {
    stream_ = client.graphs().UploadGraphWithProgress(&context_);
    Send(
        Parse<v1::UploadGraphRequest>("header { name: 'level' file_options { " + options + " } }"));
    v1::UploadGraphRequest file;
    file.mutable_chunk()->set_file_name("level.obj");
    file.mutable_chunk()->set_data(bytes);
    Send(file);
  }
};

TEST_F(NavmeshRpcTest, DescribesPolygonsLinksAndAxis) {
  Start();
  const auto links = Parse<v1::Graph>(R"(navmesh {
      links { source { x: 5 z: 5 } target { x: 25 z: 5 } two_way: true }
      links { source { x: 6 z: 6 } target { x: 36 z: 6 } } })");
  const auto info = client_->Upload("ledges", {DrawMesh({".#.."}, v1::UP_AXIS_Y), links});
  ASSERT_THAT(info, Succeeds());
  EXPECT_EQ(info.reply.kind(), v1::GRAPH_KIND_NAVMESH);
  EXPECT_EQ(info.reply.up_axis(), v1::UP_AXIS_Y);
  EXPECT_EQ(info.reply.node_count(), 3);
  EXPECT_EQ(info.reply.edge_count(), 3);
  EXPECT_THAT(info.reply.min_position(), IsMessage(""));
  EXPECT_THAT(info.reply.max_position(), IsMessage("x: 40 z: 10"));
}

TEST_F(NavmeshRpcTest, CarriesThePlannerAndThePathOptions) {
  StartWithCourt();
  const std::string behind = "x: 25 y: 14";
  const v1::PathReply taut = Walk(behind, "planner: PLANNER_ANY_ANGLE").reply;
  EXPECT_EQ(taut.planner(), v1::PLANNER_ANY_ANGLE);
  EXPECT_TRUE(taut.optimal());
  EXPECT_NEAR(taut.cost(), 10 + 2 * std::hypot(5, 4), 1e-9);
  EXPECT_EQ(taut.points_size(), 4);

  EXPECT_GT(Walk(behind, "surface_step: 1").reply.points_size(), 20);
  EXPECT_GT(Walk(behind, "corner_distance: 2").reply.cost(), taut.cost() + 1);
  EXPECT_EQ(Walk("x: 37 y: 5", "snap_distance: 9").reply.outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_EQ(Walk("x: 37 y: 5", "snap_distance: 9 prefer_connected: true").reply.outcome(),
            v1::OUTCOME_FOUND);
  EXPECT_THAT(Walk(behind, "surface_step: nan"), FailsWith(grpc::INVALID_ARGUMENT, "surface_step"));
}

TEST_F(NavmeshRpcTest, AnswersEachSpatialQuestion) {
  StartWithCourt();
  const v1::SpatialReply nearest = Ask(Question("nearest {}")).reply;
  EXPECT_EQ(nearest.outcome(), v1::OUTCOME_FOUND);
  EXPECT_EQ(nearest.graph_version(), client_->Describe("court").reply.version());
  EXPECT_THAT(nearest.origin().position(), IsMessage("x: 5 y: 15"));

  const v1::SpatialReply ray = Ask(Question("raycast { target { x: 25 y: 15 } }")).reply;
  EXPECT_TRUE(ray.blocked());
  EXPECT_NEAR(ray.point().position().x(), 10, 1e-3);
  EXPECT_EQ(ray.normal().x(), -1);
  EXPECT_TRUE(Ask(Question("raycast { target { x: 5 y: 5 z: 3 } }")).reply.blocked());
  EXPECT_FALSE(
      Ask(Question("raycast { target { x: 5 y: 5 z: 3 } height_tolerance: 4 }")).reply.blocked());

  const std::string charge = "advance { direction { y: 2 } distance: 8 } ";
  EXPECT_NEAR(Ask(Question(charge)).reply.point().position().y(), 23, 1e-9);
  EXPECT_TRUE(Ask(Question(charge + "zones { sphere { centre { x: 5 y: 25 } radius: 1 } }"))
                  .reply.blocked());

  const v1::Snap stroll = Ask(Question("wander { radius: 4 seed: 1 }")).reply.point();
  EXPECT_LE(stroll.distance(), 4);
  EXPECT_NE(Ask(Question("wander { radius: 4 seed: 2 }")).reply.point().distance(),
            stroll.distance());

  const v1::SpatialReply flight =
      Ask(Question("flee { threats { x: 5 y: 5 } max_cost: 12 }")).reply;
  EXPECT_GT(flight.point().position().y(), 15);
  EXPECT_GT(flight.cost(), 0);
  EXPECT_GE(flight.points_size(), 2);

  EXPECT_EQ(Ask(Question("reach { goal { node: 0 } }")).reply.outcome(), v1::OUTCOME_FOUND);
}

TEST_F(NavmeshRpcTest, RefusesSpatialQueriesWithPartsMissing) {
  StartWithCourt();
  EXPECT_THAT(Ask(Question("")), FailsWith(grpc::INVALID_ARGUMENT, "needs nearest, raycast"));
  EXPECT_THAT(Ask(Question("raycast {}")), FailsWith(grpc::INVALID_ARGUMENT, "raycast.target"));
  EXPECT_THAT(Ask(Question("reach {}")), FailsWith(grpc::INVALID_ARGUMENT, "reach.goal"));
  EXPECT_THAT(Ask(Parse<v1::SpatialQuery>("graph: 'court' nearest {}")),
              FailsWith(grpc::INVALID_ARGUMENT, "origin"));
  EXPECT_THAT(Ask(Parse<v1::SpatialQuery>("graph: 'lost' origin { node: 0 } nearest {}")),
              FailsWith(grpc::NOT_FOUND, "lost"));
}

TEST_F(NavmeshRpcTest, BadSpatialQueryFailsAloneInABatchOrAStream) {
  StartWithCourt();
  PathStream stream(*client_);
  stream.Send(MixedBatch());
  for (const v1::PathBatchReply& reply :
       {client_->FindPaths(MixedBatch()).reply, stream.Receive()}) {
    EXPECT_EQ(reply.id(), 7);
    ASSERT_EQ(reply.results_size(), 1);
    EXPECT_EQ(reply.results(0).reply().cost(), 8);
    ASSERT_EQ(reply.spatial_results_size(), 4);
    EXPECT_TRUE(reply.spatial_results(0).reply().blocked());
    EXPECT_THAT(reply.spatial_results(1), IsError(grpc::INVALID_ARGUMENT, "needs nearest"));
    EXPECT_THAT(reply.spatial_results(2), IsError(grpc::INVALID_ARGUMENT, "radius"));
    EXPECT_EQ(reply.spatial_results(3).reply().outcome(), v1::OUTCOME_UNREACHABLE);
  }
}

TEST_F(NavmeshRpcTest, SpatialQueriesCountTowardTheSizeOfABatch) {
  StartWithCourt({"--max-batch-size", "4"});
  EXPECT_THAT(client_->FindPaths(MixedBatch()),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-batch-size"));
  PathStream stream(*client_);
  stream.Send(MixedBatch());
  const v1::PathBatchReply reply = stream.Receive();
  EXPECT_EQ(reply.results_size(), 1);
  ASSERT_EQ(reply.spatial_results_size(), 4);
  EXPECT_THAT(reply.spatial_results(3), IsError(grpc::RESOURCE_EXHAUSTED, "--max-batch-size"));
}

TEST_F(NavmeshRpcTest, BakeTellsOfItsProgressAndThenOfTheGraph) {
  Start();
  WatchedUpload upload(*client_, SquareLevel(60));
  upload.Close();
  const auto news = upload.Finish();
  ASSERT_THAT(news, Succeeds());
  ASSERT_GE(news.reply.size(), 3);
  EXPECT_EQ(news.reply.front().done(), 0);
  EXPECT_GT(news.reply.front().total(), 1);
  for (size_t i = 1; i < news.reply.size(); ++i) {
    EXPECT_GE(news.reply[i].done(), news.reply[i - 1].done());
    EXPECT_FALSE(news.reply[i - 1].has_graph());
  }
  EXPECT_EQ(news.reply.back().done(), news.reply.front().total());
  EXPECT_EQ(news.reply.back().graph().kind(), v1::GRAPH_KIND_NAVMESH);
}

TEST_F(NavmeshRpcTest, UploadWithProgressTakesOtherFormatsAndRefusesBadOnes) {
  Start();
  WatchedUpload map(*client_, OpenMapFile(4));
  map.Close();
  const auto news = map.Finish();
  ASSERT_EQ(news.reply.size(), 1);
  EXPECT_EQ(news.reply[0].graph().node_count(), 16);

  WatchedUpload level(*client_, SquareLevel(60), "bake { agent_radius: -1 }");
  level.Close();
  EXPECT_THAT(level.Finish(), FailsWith(grpc::INVALID_ARGUMENT, "agent_radius"));
}

TEST_F(NavmeshRpcTest, CancellingStopsTheBake) {
  Start();
  WatchedUpload upload(*client_, SquareLevel(2000), "bake { tile_size: 256 }");
  upload.Close();
  EXPECT_EQ(upload.Receive().done(), 0);
  upload.Cancel();
  EXPECT_THAT(server_->WaitForLog("upload of \"level\""), HasSubstr("the bake stopped at tile"));
  EXPECT_THAT(client_->Describe("level"), FailsWith(grpc::NOT_FOUND, "level"));
}

}  // namespace
}  // namespace waypost::testing
