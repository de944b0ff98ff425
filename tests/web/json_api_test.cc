// The JSON API, as curl would use it.

#include <csignal>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "google/protobuf/util/json_util.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

constexpr char kYardQuery[] =
    R"({"graph": "eu/yard", "start": {"node": 0}, "goals": [{"node": 4}]})";
constexpr char kYardPlan[] = R"({"commands": [{"agent_id": 7, "start":
    {"graph": "eu/yard", "start": {"node": 0}, "goal": {"node": 4}}}]})";
constexpr char kSmallMap[] = "type octile\nheight 2\nwidth 3\nmap\n...\n.@.\n";

template <typename Message>
Message FromJson(const std::string& text) {
  Message message;
  if (!google::protobuf::util::JsonStringToMessage(text, &message).ok()) {
    throw std::runtime_error("not a " + message.GetTypeName() + ": " + text);
  }
  return message;
}

MATCHER_P2(IsHttp, status, text, "") {
  *result_listener << arg.status << " " << arg.body;
  return arg.status == status && arg.body.find(text) != std::string::npos;
}

class JsonApiTest : public GuardedTest {
 protected:
  template <typename... Body>
  httplib::Response Send(const std::string& route, const httplib::Headers& headers,
                         const Body&... body) const {
    httplib::Client client("http://" + http_);
    client.set_read_timeout(kPatience);
    const httplib::Result result = client.Post("/api/v1/" + route, headers, body...);
    if (!result) throw std::runtime_error("no reply to POST " + route);
    return *result;
  }
  static httplib::Headers Bearing(const std::string& token) {
    return {{"Authorization", "Bearer " + token}};
  }
  httplib::Response Post(const std::string& route, const std::string& body,
                         const std::string& token = kAdmin) const {
    return Send(route, Bearing(token), body, "application/x-www-form-urlencoded");
  }
  std::string OpenYardPlan() const {
    const httplib::Response reply = Post("plans?wait_millis=5000", kYardPlan);
    EXPECT_THAT(reply, IsHttp(200, R"("cost":4,)"));
    return "plans?stream=" + reply.body.substr(std::string(R"({"stream":")").size(), 32);
  }
};

TEST_F(JsonApiTest, EveryRouteHasTheRulesOfItsRpc) {
  Start();
  const std::string yard = R"({"name": "eu/yard"})";
  const std::string on_yard = R"({"graph": "eu/yard", )";
  const std::string place = on_yard + R"("place": {"node": 0}})";
  // With a stranger's token, a read-only one, one for other graphs, and the right one.
  const std::vector<int> reads = {401, 200, 403, 200};
  const std::vector<int> writes = {401, 403, 403, 200};
  Must(As(kAdmin)->UploadGraph("eu/spare", DrawGrid({".."})));
  Must(As(kAdmin)->UploadGraph("eu/cave", DrawMesh({"."})));
  Must(As(kAdmin)->Fork("eu/cave", "eu/party"));
  const std::map<std::string, std::pair<std::string, std::vector<int>>> routes = {
      {"ListGraphs", {R"({"prefix": "eu/"})", reads}},
      {"DescribeGraph", {yard, reads}},
      {"DescribeServer", {"", {401, 200, 200, 200}}},
      {"DownloadGraph", {yard, reads}},
      {"BuildIndex", {yard, reads}},
      {"EditGraph",
       {R"({"name": "eu/yard", "edits": [{"paint_cells": {"cells": {"y": 1}, "open": true}}]})",
        writes}},
      {"ForkGraph", {R"({"name": "eu/yard", "instance": "eu/fork"})", writes}},
      {"RebaseGraph", {R"({"name": "eu/party"})", writes}},
      {"DeleteGraph", {R"({"name": "eu/spare"})", writes}},
      {"FindPath", {kYardQuery, reads}},
      {"QuerySpace", {on_yard + R"("origin": {"node": 0}, "nearest": {}})", reads}},
      {"GetCostTree", {on_yard + R"("source": {"node": 0}})", reads}},
      {"GetCostTable", {on_yard + R"("sources": [{"node": 0}], "targets": [{"node": 4}]})", reads}},
      {"GetComponents", {R"({"graph": "eu/yard"})", reads}},
      {"GetFlowField", {on_yard + R"("goal": {"node": 0}})", reads}},
      {"Steer", {on_yard + R"("time_step": 1})", reads}},
      {"FindRoute", {R"({"start": )" + place + R"(, "goal": )" + place + "}", reads}},
      {"PutPortal",
       {R"({"portal": {"name": "p", "source": )" + place + R"(, "target": )" + place + "}}",
        writes}},
      // Another's portal looks like one that is not there.
      {"RemovePortal", {R"({"name": "p"})", {401, 403, 404, 200}}},
      {"ListPortals", {R"({"graph": "eu/yard"})", reads}},
      {"upload", {kSmallMap, writes}},
      // Batches and plans refuse each query or command by itself.
      {"FindPaths", {std::string(R"({"queries": [)") + kYardQuery + "]}", {401, 200, 200, 200}}},
      {"plans", {kYardPlan, {401, 200, 200, 200}}}};

  size_t served = 0;
  const std::string listing = Get("/nothing", kAdmin).body;
  for (const absl::string_view word : absl::StrSplit(listing, absl::ByAnyChar(" \n"))) {
    if (!absl::StartsWith(word, "/api/v1/")) continue;
    const std::string route(word.substr(8));
    ASSERT_TRUE(routes.contains(route)) << route;
    std::vector<int> statuses;
    for (const char* token : {kStranger, kReader, kAmerica, kEurope}) {
      const httplib::Response reply = Post(route + "?name=eu/new", routes.at(route).first, token);
      statuses.push_back(reply.status);
      if (token == kAmerica) {
        EXPECT_THAT(reply.body, Not(HasSubstr("OUTCOME_FOUND"))) << route;
      }
    }
    EXPECT_EQ(statuses, routes.at(route).second) << route;
    ++served;
  }
  EXPECT_EQ(served, routes.size());
}

TEST_F(JsonApiTest, RepliesAreTheMessagesOfTheApi) {
  Start();
  const auto path = FromJson<v1::PathReply>(Post("FindPath", kYardQuery).body);
  EXPECT_EQ(path.outcome(), v1::OUTCOME_FOUND);
  EXPECT_EQ(path.cost(), 4);

  EXPECT_EQ(Post("GetComponents", R"({"graph": "eu/yard"})").body,
            R"({"graph_version":"1","component_count":2,"runs":[{"node_count":"5"},)"
            R"({"first_node":"10","node_count":"5","component":1}]})"
            "\n");

  Must(As(kAdmin)->UploadGraph("plain", DrawGrid(std::vector(200, std::string(200, '.')))));
  const auto lines =
      Lines(Post("GetCostTree", R"({"graph": "plain", "source": {"node": 0}})").body);
  int nodes = 0;
  for (const std::string& line : lines) nodes += FromJson<v1::CostTreeReply>(line).nodes_size();
  EXPECT_EQ(lines.size(), 3);
  EXPECT_EQ(nodes, 200 * 200);
}

TEST_F(JsonApiTest, UploadsAFileOrAFormOfSeveral) {
  Start({"--max-upload-bytes=1MiB"});
  EXPECT_EQ(FromJson<v1::GraphInfo>(Post("upload?name=small", kSmallMap).body).version(), 1);
  EXPECT_THAT(Post("upload?name=small&expected_version=0", kSmallMap), IsHttp(409, "ABORTED"));
  const httplib::MultipartFormDataItems form = {
      {"a", "p sp 2 1\na 1 2 7\n", "road.gr", ""},
      {"b", "p aux sp co 2\nv 1 0 0\nv 2 5 0\n", "road.co", ""}};
  EXPECT_EQ(Send("upload?name=road", Bearing(kAdmin), form).status, 200);
  EXPECT_THAT(Post("FindPath", R"({"graph": "road", "start": {"position": {}},
                                   "goals": [{"position": {"x": 5}}]})"),
              IsHttp(200, R"("cost":7,)"));

  EXPECT_THAT(Post("upload", kSmallMap), IsHttp(400, "?name=NAME"));
  EXPECT_THAT(Post("upload?name=bad", ""), IsHttp(400, "empty"));
  EXPECT_THAT(Post("upload?name=bad&file_options=[", kSmallMap), IsHttp(400, "file_options"));
  EXPECT_THAT(Post("upload?name=bad&file_name=a.map", "type octile\nheight x"),
              IsHttp(400, "a.map"));
  EXPECT_THAT(Post("upload?name=bad", std::string(3 << 20, '.')),
              IsHttp(429, "--max-upload-bytes"));
  EXPECT_THAT(Post("DescribeGraph", R"({"name": "bad"})"), IsHttp(404, "NOT_FOUND"));
}

TEST_F(JsonApiTest, BadBodiesAreNamed) {
  Start();
  EXPECT_THAT(Post("FindPath", "{"), IsHttp(400, "the body is not a valid PathQuery in JSON"));
  EXPECT_THAT(Post("FindPath", R"({"goal": 1})"), IsHttp(400, "goal"));
  EXPECT_THAT(Post("FindPath", "{\"graph\": \"\xff\"}"), IsHttp(400, "INVALID_ARGUMENT"));
  EXPECT_THAT(Post("FindPath", std::string(100'000, '[')), IsHttp(400, "INVALID_ARGUMENT"));
  EXPECT_THAT(Post("FindPath", std::string(5 << 20, ' ')), IsHttp(429, "limit"));
  EXPECT_THAT(
      Send("FindPath", Bearing(kAdmin), httplib::MultipartFormDataItems{{"a", "{}", "", ""}}),
      IsHttp(400, "send JSON"));
  EXPECT_THAT(Post("DescribeGraph", R"({"name": "<b>\"\n"})").body,
              AllOf(Not(HasSubstr("<b>")), ::testing::EndsWith("\"}}\n")));
  EXPECT_THAT(Get("/api/v1/ListGraphs", kAdmin), IsHttp(404, "POST /api/v1/ListGraphs"));
}

TEST_F(JsonApiTest, APlanIsRepairedBetweenRequests) {
  Start();
  const std::string stream = OpenYardPlan();
  EXPECT_THAT(Post(stream + "&wait_millis=0", ""), IsHttp(200, R"("updates":[])"));
  EXPECT_THAT(Post(stream, "", kReader), IsHttp(404, "no such stream"));
  EXPECT_THAT(Post(stream + "&wait_millis=5001", ""), IsHttp(400, "wait_millis"));

  Post("EditGraph",
       R"({"name": "eu/yard", "edits": [{"paint_cells": {"cells": {"x": 2}, "open": false}}]})");
  EXPECT_THAT(Post(stream + "&wait_millis=5000", ""), IsHttp(200, "OUTCOME_UNREACHABLE"));
  EXPECT_EQ(Metric("waypost_open_streams"), 1);
  EXPECT_EQ(Post(stream + "&close=1", "").status, 200);
  EXPECT_THAT(Post(stream, ""), IsHttp(404, "no such stream"));
  EXPECT_TRUE(PollUntil([&] { return Metric("waypost_open_streams") == 0; }));
}

TEST_F(JsonApiTest, OneTokenCannotTakeEveryStream) {
  Start();
  for (int i = 0; i < 64; ++i) ASSERT_EQ(Post("plans?wait_millis=0", "", kReader).status, 200);
  EXPECT_THAT(Post("plans?wait_millis=0", "", kReader), IsHttp(429, "64 for one token"));
  OpenYardPlan();
}

TEST_F(JsonApiTest, OffLoopbackOnlyTheApiMindsTheHost) {
  const std::string address = server_.emplace(ServerSetup{{"--http=0.0.0.0:0", "--insecure"}})
                                  .WaitForLog("serving HTTP on ");
  http_ = "127.0.0.1" + address.substr(address.rfind(':'));
  EXPECT_EQ(Get("/metrics", "", {{"Host", "other.test"}}).status, 200);
  EXPECT_THAT(Send("ListGraphs", {{"Host", "other.test"}}, std::string("{}"), "text/plain"),
              IsHttp(403, "Host"));
  EXPECT_EQ(Post("ListGraphs", "{}").status, 200);
}

TEST_F(JsonApiTest, AHeldStreamDoesNotHoldUpADrain) {
  Start({"--drain-seconds=600"});
  OpenYardPlan();
  server_->Signal(SIGTERM);
  EXPECT_EQ(server_->Wait(), 0);
}

TEST_F(JsonApiTest, OtherSitesCanNeitherReadNorEdit) {
  http_ = server_.emplace(ServerSetup{{"--http=127.0.0.1:0"}}).WaitForLog("serving HTTP on ");
  const auto upload = [&](const httplib::Headers& headers) {
    return Send("upload?name=small", headers, std::string(kSmallMap), "text/plain");
  };
  EXPECT_THAT(upload({{"Origin", "http://other.test"}}), IsHttp(403, "Origin"));
  EXPECT_THAT(upload({{"Origin", "null"}}), IsHttp(403, "Origin"));
  EXPECT_THAT(upload({{"Host", "other.test"}, {"Origin", "http://other.test"}}),
              IsHttp(403, "Host"));
  EXPECT_THAT(upload({{"Origin", "http://" + http_}}), IsHttp(200, R"("version":"1")"));
  EXPECT_THAT(Get("/", "").get_header_value("Content-Security-Policy"),
              AllOf(HasSubstr("default-src 'self'"), HasSubstr("frame-ancestors 'none'")));
}

}  // namespace
}  // namespace waypost::testing
