#include "tests/rpc/services/rpc_fixture.h"

#include "absl/strings/str_cat.h"

namespace waypost::testing {
namespace {

constexpr uint32_t kPlainSide = 2048;

void Require(const grpc::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.error_message());
}

uint64_t PendingSearches(Connection& client) {
  const auto server = client.DescribeServer();
  Require(server);
  return server.reply.pool().pending();
}

}  // namespace

v1::Graph DrawGrid(const std::vector<std::string>& rows) {
  v1::Graph graph;
  v1::Grid& grid = *graph.mutable_grid();
  grid.set_width(static_cast<uint32_t>(rows[0].size()));
  grid.set_height(static_cast<uint32_t>(rows.size()));
  grid.set_connectivity(v1::CONNECTIVITY_FOUR_WAY);
  for (const std::string& row : rows) grid.add_rows()->set_cells(row);
  return graph;
}

v1::Graph OpenGrid(uint32_t side) {
  return Parse<v1::Graph>(absl::StrCat("grid { width: ", side, " height: ", side, " }"));
}

std::string OpenMapFile(uint32_t side) {
  std::string file = absl::StrCat("type octile\nheight ", side, "\nwidth ", side, "\nmap\n");
  for (uint32_t row = 0; row < side; ++row) file.append(side, '.').push_back('\n');
  return file;
}

v1::PathQuery QueryTo(const std::string& graph, double x, double y, const std::string& fields) {
  auto query = Parse<v1::PathQuery>(fields);
  query.set_graph(graph);
  query.mutable_start()->mutable_position();
  v1::Point& goal = *query.add_goals()->mutable_position();
  goal.set_x(x);
  goal.set_y(y);
  return query;
}

v1::PathBatch BatchOf(uint64_t id, const std::vector<v1::PathQuery>& queries) {
  v1::PathBatch batch;
  batch.set_id(id);
  batch.mutable_queries()->Add(queries.begin(), queries.end());
  return batch;
}

v1::PlanRequest PlanTo(uint64_t agent, const std::string& graph, double x, double y,
                       const std::string& fields) {
  return Parse<v1::PlanRequest>(absl::StrCat(
      "commands { agent_id: ", agent, " start { graph: '", graph, "' start { position {} } ",
      "goal { position { x: ", x, " y: ", y, " } } ", fields, " } }"));
}

grpc::ChannelArguments SmallWindow() {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, 1024);
  return arguments;
}

void RpcTest::Start(const std::vector<std::string>& flags) {
  // The same threads on every machine keep an endless batch endless.
  ServerSetup setup = {.flags = {"--workers=2", "--io-threads=2", "--long-searches=2"}};
  setup.flags.insert(setup.flags.end(), flags.begin(), flags.end());
  client_.emplace(server_.emplace(setup).address());
  Require(client_->Upload("yard", {DrawGrid({"..#..",  //
                                             ".###.",  //
                                             "....."})}));
}

double RpcTest::YardCost() { return CostIn("yard"); }

double RpcTest::CostIn(const std::string& graph, const std::string& fields) {
  const auto path = client_->FindPath(QueryTo(graph, 4, 0, fields));
  Require(path);
  return path.reply.outcome() == v1::OUTCOME_UNREACHABLE ? -1 : path.reply.cost();
}

Answer<v1::EditGraphResponse> RpcTest::Edit(const std::string& graph, const std::string& fields) {
  auto request = Parse<v1::EditGraphRequest>(fields);
  request.set_name(graph);
  return client_->Edit(request);
}

Answer<v1::GraphInfo> RpcTest::Fork(const std::string& graph, const std::string& instance,
                                    const std::string& fields) {
  auto request = Parse<v1::ForkGraphRequest>(fields);
  request.set_name(graph);
  request.set_instance(instance);
  return client_->Fork(request);
}

void RpcTest::AddGate() {
  Require(Edit("yard", R"(
      edits { paint_cells { cells { x: 2 } open: true } }
      edits { put_door { name: "gate" shut: true cells { x: 2 } } })"));
}

void RpcTest::UploadPlain() { Require(client_->Upload("plain", {OpenGrid(kPlainSide)})); }

v1::PathQuery RpcTest::SlowQuery() {
  return QueryTo("plain", kPlainSide - 1, kPlainSide - 1,
                 "planner: PLANNER_DIJKSTRA no_cache: true");
}

v1::PathBatch RpcTest::EndlessBatch(uint64_t id) {
  return BatchOf(id, std::vector(4096, SlowQuery()));
}

bool RpcTest::PoolBecomesBusy() {
  return PollUntil([this] { return PendingSearches(*client_) > 0; });
}

bool RpcTest::PoolBecomesIdle() {
  return PollUntil([this] { return PendingSearches(*client_) == 0; });
}

}  // namespace waypost::testing
