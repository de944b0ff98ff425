// Overloads a real server on loopback, and prints how it bears up. docs/monitoring.md has the
// method.

#include <algorithm>
#include <chrono>
#include <exception>
#include <fstream>
#include <future>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"
#include "tests/bench/wire/overload_traffic.h"
#include "tests/support/server_process.h"
#include "waypost/client.h"

namespace waypost::bench {
namespace {

constexpr char kFloodToken[] = "the-token-of-the-flooding-client";
constexpr char kQuietToken[] = "the-token-of-the-quiet-client";
constexpr uint32_t kHallHeight = 32;

// Halls joined at alternate ends, so that A* must fill each one that it passes.
v1::Graph WindingHalls(uint32_t side) {
  v1::Graph graph;
  v1::Grid& grid = *graph.mutable_grid();
  grid.set_width(side);
  grid.set_height(side);
  for (uint32_t y = 0; y < side; ++y) {
    const bool wall = y % kHallHeight == kHallHeight - 1;
    std::string row(side, wall ? '#' : '.');
    row[y / kHallHeight % 2 == 0 ? side - 1 : 0] = '.';
    grid.add_rows()->set_cells(row);
  }
  return graph;
}

v1::PathQuery AStar(const v1::Location& start, const v1::Location& goal) {
  v1::PathQuery query = MakeQuery("halls", start, goal);
  query.set_planner(v1::PLANNER_ASTAR);
  query.set_no_cache(true);
  return query;
}

// A server with default settings, two clients and one map.
class Site {
 public:
  explicit Site(uint32_t side)
      : server_({.flags = {
                     "--tokens",
                     folder_.Write("tokens", absl::StrCat("flood read-write * ", kFloodToken,
                                                          "\nquiet read-only * ", kQuietToken))}}) {
    Client client(As(kFloodToken));
    v1::BuildIndexRequest index;
    index.set_name("halls");
    // Waiting for the index keeps its build out of the figures.
    absl::Status status = client.UploadGraph("halls", WindingHalls(side)).status();
    status.Update(client.BuildIndex(index).status());
    if (!status.ok()) throw std::runtime_error(status.ToString());
  }

  ClientOptions As(const char* token) const {
    return {.address = server_.address(), .credentials = {.token = token}};
  }

  double PeakMebibytes() const {
    std::ifstream status(absl::StrCat("/proc/", server_.pid(), "/status"));
    for (std::string line; std::getline(status, line);) {
      if (line.starts_with("VmHWM:")) return std::stod(line.substr(6)) / 1024;
    }
    throw std::runtime_error("the server is gone: " + server_.log());
  }

 private:
  testing::TemporaryFolder folder_;
  testing::ServerProcess server_;
};

void MeasureOverload() {
  constexpr uint32_t kSide = 512;
  const Site site(kSide);
  std::mt19937 random(1);
  const auto place = [&] {
    const auto x = static_cast<double>(random() % kSide);
    return At(x, static_cast<double>(random() % (kSide / kHallHeight) * kHallHeight));
  };
  Traffic traffic = {.client = site.As(kFloodToken),
                     .next_query = [&] { return AStar(place(), place()); },
                     .connections = 32};
  double peak = 0;
  std::cout << "load                      sent/s   good/s  of peak   failed  most memory\n";
  const auto run = [&](const char* name) {
    const TrafficReport report = Send(traffic);
    if (traffic.rate == 0) peak = std::max(peak, report.good_rate);
    std::cout << absl::StrFormat("%-24s %7.0f %8.0f %7.0f%% %8d %8.0f MiB\n", name,
                                 report.sent_rate, report.good_rate, 100 * report.good_rate / peak,
                                 report.failed, site.PeakMebibytes())
              << std::flush;
  };
  traffic.most_unanswered = 2 * size_t{std::thread::hardware_concurrency()};
  run("2 in flight a core");
  traffic.most_unanswered *= 4;
  run("8 in flight a core");

  traffic.most_unanswered = Traffic().most_unanswered;
  traffic.rate = 5 * peak;
  traffic.deadline_seconds = 1;
  traffic.warm_seconds = 2;
  traffic.seconds = 8;
  run("5x, 1 s deadline");
  // Without deadlines only the queue's capacity sheds load, so these run until it is full.
  traffic.deadline_seconds = 0;
  traffic.warm_seconds = std::min(16384 / (4 * peak), 30.0);
  traffic.seconds = 4;
  run("5x, no deadline");
  traffic.seconds = 16;
  run("5x, no deadline, longer");
}

void MeasureFlood() {
  constexpr uint32_t kSide = 1024;
  const Site site(kSide);
  Traffic flood = {.client = site.As(kFloodToken),
                   .next_query = [] { return AStar(At(0, 0), At(0, kSide - 2)); },
                   .most_unanswered = 1,
                   .seconds = 2};
  const double search = Send(flood).Percentile(50);
  std::cout << absl::StrFormat("\nthe longest search, alone: %.1f ms\n", search * 1e3);

  const Traffic quiet = {.client = site.As(kQuietToken),
                         .next_query = [] { return AStar(At(3, 3), At(40, 20)); },
                         .rate = 200,
                         .seconds = 8};
  flood.connections = 32;
  flood.most_unanswered = 2048;
  flood.seconds = quiet.seconds + 1;
  auto flooding = std::async(std::launch::async, Send, flood);
  const TrafficReport report = Send(quiet);
  std::cout << absl::StrFormat(
      "short queries beside a flood of them: %d answered, %d failed, p50 %.2f ms, p99 %.2f ms, "
      "which is 1/%.1f of one search; the flood got %.0f/s\n",
      report.latencies.size(), report.failed, report.Percentile(50) * 1e3,
      report.Percentile(99) * 1e3, search / report.Percentile(99), flooding.get().good_rate);
}

}  // namespace
}  // namespace waypost::bench

int main() {
  // Debian's Abseil tracks the order of all locks by default, which slows every gRPC call.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  try {
    waypost::bench::MeasureOverload();
    waypost::bench::MeasureFlood();
  } catch (const std::exception& error) {
    std::cerr << "waypost-overload: " << error.what() << '\n';
    return 1;
  }
}
