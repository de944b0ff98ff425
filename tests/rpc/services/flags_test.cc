#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

v1::ServerInfo InfoWith(const ServerSetup& setup) {
  const ServerProcess server(setup);
  return Connection(server.address()).DescribeServer().reply;
}

// For settings that should keep the server from starting.
ProgramResult RunServer(const std::vector<std::string>& flags,
                        const std::vector<std::string>& environment = {}) {
  std::vector<std::string> argv = {ProgramPath("waypost-server"), "--listen=127.0.0.1:0",
                                   "--in-memory"};
  argv.insert(argv.end(), flags.begin(), flags.end());
  return RunProgram(argv, environment);
}

MATCHER_P(IsWrongUsage, text, "") {
  *result_listener << "exit status " << arg.exit_status << ": " << arg.err;
  return arg.exit_status == 2 && arg.err.find(text) != std::string::npos;
}

TEST(FlagsTest, HelpShowsLoopbackDefault) {
  const ProgramResult help = RunServer({"--help"});
  EXPECT_EQ(help.exit_status, 0);
  EXPECT_THAT(help.out, HasSubstr("127.0.0.1:7420"));
  EXPECT_THAT(help.out, HasSubstr("WAYPOST_LISTEN"));
}

TEST(FlagsTest, VersionIsTheOneThatTheApiReports) {
  EXPECT_EQ(RunServer({"--version"}).out, "waypost-server " + InfoWith({}).version() + "\n");
}

TEST(FlagsTest, DefaultLimitsAdmitLargeWorlds) {
  const v1::ServerLimits limits = InfoWith({}).limits();
  EXPECT_EQ(limits.max_grid_cells(), 16384 * 16384);
  EXPECT_EQ(limits.max_nodes(), 20'000'000);
}

TEST(FlagsTest, EachFlagSetsItsOwnLimit) {
  const v1::ServerInfo info = InfoWith(
      {.flags = {"--max-grid-cells=1", "--max-nodes=2", "--max-edges=3", "--max-upload-bytes=4kB",
                 "--max-batch-size=5", "--max-goals=6", "--max-table-cells=7",
                 "--max-tree-nodes=010", "--workers=3", "--queue-capacity=9", "--cache-bytes=1MiB",
                 "--plan-budget-bytes=2MiB", "--max-streams=11", "--max-uploads=12",
                 "--max-agents=13", "--max-client-percent=14", "--max-memory-bytes=15GB",
                 "--max-crowd-agents=16"}});
  EXPECT_THAT(info.limits(), IsMessage(R"(
      max_grid_cells: 1 max_nodes: 2 max_edges: 3 max_upload_bytes: 4000 max_batch_size: 5
      max_goals: 6 max_table_cells: 7 max_tree_nodes: 10 max_streams: 11 max_uploads: 12
      max_agents: 13 max_client_percent: 14 max_memory_bytes: 15000000000 max_crowd_agents: 16
      max_portals: 16384)"));
  EXPECT_EQ(info.pool().workers(), 3);
  EXPECT_EQ(info.pool().capacity(), 9);
  EXPECT_EQ(info.cache().capacity_bytes(), 1 << 20);
  EXPECT_EQ(info.plans().capacity_bytes(), 2 << 20);
}

TEST(FlagsTest, FlagBeatsVariableWhichBeatsFile) {
  const TemporaryFolder folder;
  const std::string file =
      folder.Write("waypost.toml", "max-nodes = 1\nmax-edges = 1\nmax-goals = 1\n");
  const v1::ServerLimits limits =
      InfoWith({.flags = {"--config", file, "--max-nodes=3"},
                .environment = {"WAYPOST_MAX_NODES=2", "WAYPOST_MAX_EDGES=2"}})
          .limits();
  EXPECT_EQ(limits.max_nodes(), 3);
  EXPECT_EQ(limits.max_edges(), 2);
  EXPECT_EQ(limits.max_goals(), 1);
}

TEST(FlagsTest, VariableNamesFileAsEditorsSaveIt) {
  const TemporaryFolder folder;
  const std::string file = folder.Write("waypost.toml",
                                        "\xef\xbb\xbfworkers = 3  # One is spare.\r\n\r\n# "
                                        "Sizes\r\ncache-bytes = \"2MiB\" # Small.\r\n");
  const v1::ServerInfo info = InfoWith({.environment = {"WAYPOST_CONFIG=" + file}});
  EXPECT_EQ(info.pool().workers(), 3);
  EXPECT_EQ(info.cache().capacity_bytes(), 2 << 20);
}

TEST(FlagsTest, BadValueIsWrongUsage) {
  EXPECT_THAT(RunServer({"--workers=0"}), IsWrongUsage("--workers"));
  EXPECT_THAT(RunServer({"--max-nodes=-1"}), IsWrongUsage("--max-nodes"));
  EXPECT_THAT(RunServer({"--cache-bytes=lots"}), IsWrongUsage("--cache-bytes"));
  EXPECT_THAT(RunServer({"--cache-bytes=-1"}), IsWrongUsage("--cache-bytes"));
  EXPECT_THAT(RunServer({"--log-level=loud"}), IsWrongUsage("--log-level"));
  EXPECT_THAT(RunServer({"--listen=127.0.0.1"}), IsWrongUsage("HOST:PORT"));
  EXPECT_THAT(RunServer({"--listen=127.0.0.1:65536"}), IsWrongUsage("HOST:PORT"));
  EXPECT_THAT(RunServer({"--wrokers=2"}), IsWrongUsage("--wrokers"));
  EXPECT_THAT(RunServer({}, {"WAYPOST_WORKERS=many"}), IsWrongUsage("--workers"));
}

TEST(FlagsTest, BadConfigFileIsWrongUsage) {
  const TemporaryFolder folder;
  const auto run_with = [&](const std::string& text) {
    return RunServer({"--config", folder.Write("waypost.toml", text)});
  };
  EXPECT_THAT(run_with("wrokers = 2\n"), IsWrongUsage("wrokers"));
  EXPECT_THAT(run_with("[pool]\nworkers = 2\n"), IsWrongUsage("pool.workers"));
  EXPECT_THAT(run_with("workers = 0\n"), IsWrongUsage("--workers"));
  const std::string missing = folder.path() / "missing.toml";
  EXPECT_THAT(RunServer({"--config", missing}), IsWrongUsage(missing));
  EXPECT_THAT(RunServer({}, {"WAYPOST_CONFIG=" + missing}), IsWrongUsage(missing));
}

}  // namespace
}  // namespace waypost::testing
