// What a world costs a real server, whose resident memory holds nothing of the benchmark's.

#include "tests/bench/bench_worlds.h"
#include "tests/bench/process_usage.h"
#include "tests/bench/track.h"
#include "tests/support/server_process.h"
#include "waypost/client.h"
#include "waypost/query.h"

namespace waypost::bench {
namespace {

void AwaitWorldIndex(Client& client, const v1::Agent& agent) {
  v1::BuildIndexRequest request;
  request.set_name("world");
  *request.mutable_agent() = agent;
  const v1::IndexInfo index = client.BuildIndex(request).value();
  if (index.state() != v1::INDEX_STATE_READY) {
    throw std::runtime_error("no index was built: " + index.detail());
  }
}

// Its costs differ from a walker's even where the world has only one area.
v1::Agent NewKindOfAgent() {
  v1::Agent agent;
  agent.set_abilities(kSwim);
  for (const auto& [area, factor] : {std::pair{0U, 1.5}, {1U, 2.0}, {8U, 3.0}}) {
    v1::AreaCost& cost = *agent.add_area_costs();
    cost.set_area(area);
    cost.set_factor(factor);
  }
  return agent;
}

}  // namespace

void WeighWorld(const std::string& name, const testing::TiledWorld& world,
                const testing::WorldTrip& trip, Verdicts& verdicts) {
  const testing::TemporaryFolder folder;
  std::vector<std::filesystem::path> paths;
  paths.reserve(world.files.size());
  for (const GraphFile& file : world.files) paths.emplace_back(folder.Write(file.name, file.bytes));
  const testing::ServerProcess server;
  Client client({.address = server.address()});
  client.DescribeServer().value();
  const auto mebibytes = [&] { return ResidentBytes(server.pid()) / kMebibyte; };
  v1::PathQuery query;
  query.set_graph("world");
  *query.mutable_start()->mutable_position() = Xyz(trip.start.x, trip.start.y, trip.start.z);
  *query.add_goals()->mutable_position() = Xyz(trip.goal.x, trip.goal.y, trip.goal.z);

  const double empty = mebibytes();
  const double idle_cpu = CpuSecondsOf(server.pid());
  Clock::time_point sent = Clock::now();
  const auto note_sending = [&sent](uint64_t, uint64_t) { sent = Clock::now(); };
  client.UploadFiles("world", paths, {.file_options = world.options, .progress = note_sending})
      .value();
  const double upload_cpu = CpuSecondsOf(server.pid()) - idle_cpu;
  client.FindPath(query).value();
  const double first_answer = std::chrono::duration<double>(Clock::now() - sent).count();
  AwaitWorldIndex(client, {});
  const double ready_cpu = CpuSecondsOf(server.pid()) - idle_cpu;
  client.FindPath(query).value();
  const double added = mebibytes() - empty;

  *query.mutable_agent() = NewKindOfAgent();
  const double agent_millis = 1e3 * SecondsFor([&] { client.FindPath(query).value(); });
  AwaitWorldIndex(client, query.agent());
  const double agent_cpu = CpuSecondsOf(server.pid()) - idle_cpu - ready_cpu;
  const double agent_added = mebibytes() - empty - added;

  const double files = static_cast<double>(world.file_bytes()) / kMebibyte;
  absl::PrintF("%s: %.1f MiB of files add %.1f MiB to a server, with the index.\n", name, files,
               added);
  absl::PrintF(
      "It answers %.2f s after the last byte is sent. CPU: %.2f s to upload, %.2f s more to "
      "index.\n",
      first_answer, upload_cpu, ready_cpu - upload_cpu);
  absl::PrintF("A new kind of agent: first answer in %.2f ms; %.2f s of CPU and %.1f MiB in all.\n",
               agent_millis, agent_cpu, agent_added);
  verdicts.AtMost(name + ": resident MiB with the index", added, 2.5 * files + 16);
  verdicts.AtMost(name + ": seconds from the upload's end to an answer", first_answer, 5);
  verdicts.AtMost(name + ": CPU seconds to upload and index", ready_cpu, 30);
}

}  // namespace waypost::bench
