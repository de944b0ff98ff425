#include "client/cli/checks/scenario_runner.h"

#include <algorithm>
#include <chrono>
#include <iostream>
#include <span>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

// Batches grow while they take less than this and shrink otherwise, so that fast planners are not
// held up by the wire and slow ones still show progress.
constexpr std::chrono::milliseconds kBatchTime{200};
constexpr uint64_t kLargestBatch = 256;

void WarnOfAnotherMap(const ScenarioFile& file, const v1::GraphInfo& graph) {
  const Scenario& first = file.scenarios.front();
  const v1::Grid& grid = graph.grid();
  if (!graph.has_grid() || (first.map_width == grid.width() && first.map_height == grid.height())) {
    return;
  }
  std::cerr << "waypost: warning: " << file.name << " is for a map of " << first.map_width << " x "
            << first.map_height << " cells, but " << graph.name() << " has " << grid.width()
            << " x " << grid.height() << '\n';
}

v1::PathBatch MakeBatch(const v1::PathQuery& pattern, const v1::Grid& grid,
                        std::span<const Scenario> scenarios) {
  v1::PathBatch batch;
  for (const Scenario& scenario : scenarios) {
    v1::PathQuery& query = *batch.add_queries();
    query = pattern;
    *query.mutable_start()->mutable_position() =
        CellPosition(grid, scenario.start_x, scenario.start_y);
    *query.add_goals()->mutable_position() = CellPosition(grid, scenario.goal_x, scenario.goal_y);
  }
  return batch;
}

}  // namespace

absl::Status RunScenarios(Client& client, const CommonOptions& common, const v1::PathQuery& pattern,
                          const ScenarioFile& file, ScenarioSink sink) {
  ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(pattern.graph()));
  ASSIGN_OR_RETURN(const v1::ServerInfo server, client.DescribeServer());
  WarnOfAnotherMap(file, graph);
  const uint64_t largest =
      std::max<uint64_t>(1, std::min<uint64_t>({kLargestBatch, server.limits().max_batch_size(),
                                                server.pool().capacity()}));
  const uint64_t smallest = std::clamp<uint64_t>(server.pool().workers(), 1, largest);

  Progress progress("searching", common.quiet);
  uint64_t size = smallest;
  for (std::span<const Scenario> rest = file.scenarios; !rest.empty();) {
    const std::span<const Scenario> next = rest.first(std::min(size, rest.size()));
    rest = rest.subspan(next.size());
    const auto sent = std::chrono::steady_clock::now();
    ASSIGN_OR_RETURN(v1::PathBatchReply reply,
                     client.FindPaths(MakeBatch(pattern, graph.grid(), next)));
    const bool quick = std::chrono::steady_clock::now() - sent < kBatchTime;
    size = std::clamp(quick ? size * 2 : size / 2, smallest, largest);
    if (std::cmp_not_equal(reply.results_size(), next.size())) {
      return absl::InternalError("the server did not answer every query of a batch");
    }
    auto result = reply.mutable_results()->begin();
    for (const Scenario& scenario : next) {
      RETURN_IF_ERROR(sink(scenario, ToReply(std::move(*result++))));
    }
    progress.Set(absl::StrCat(FormatCount(file.scenarios.size() - rest.size()), " of ",
                              FormatCount(file.scenarios.size()), " queries"));
  }
  return absl::OkStatus();
}

}  // namespace waypost::cli
