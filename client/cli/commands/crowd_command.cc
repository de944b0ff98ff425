#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/command.h"
#include "client/cli/input/crowd_file.h"
#include "client/cli/input/files.h"
#include "client/cli/options/query_options.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/printable.h"
#include "common/status_macros.h"
#include "waypost/crowd.h"

namespace waypost::cli {
namespace {

void WriteTick(uint64_t tick, const std::vector<CrowdRow>& rows, const Crowd& crowd,
               std::ostream& out) {
  std::string text;
  for (size_t i = 0; i < rows.size(); ++i) {
    const v1::Point& at = crowd.agent(i).position();
    absl::StrAppendFormat(&text, "%d,%s,%.6f,%.6f,%.6f\n", tick, CsvField(rows[i].id), at.x(),
                          at.y(), at.z());
  }
  out << text;
}

void WarnOfStrays(const std::vector<CrowdRow>& rows, const Crowd& crowd, bool json) {
  constexpr size_t kMostWarnings = 10;
  size_t told = 0;
  for (size_t i = 0; i < rows.size() && told < kMostWarnings; ++i) {
    if (crowd.error(i).ok() && crowd.state(i) != Crowd::State::kUnreachable) continue;
    const std::string warning =
        absl::StrCat("agent \"", Printable(rows[i].id, 64), "\": ",
                     crowd.error(i).ok() ? "its goal is off the graph, or has no way to it"
                                         : crowd.error(i).message());
    std::cerr << (json ? JsonObject().Add("warning", warning).text() : "waypost: " + warning)
              << '\n';
    ++told;
  }
}

void PrintCrowd(const Crowd& crowd, uint64_t ticks, bool json) {
  std::map<Crowd::State, uint64_t> counts;
  for (size_t i = 0; i < crowd.size(); ++i) ++counts[crowd.state(i)];
  JsonObject object;
  Table table("<>");
  const auto add = [&](const char* key, const char* label, uint64_t count) {
    object.Add(key, count);
    table.Add({label, FormatCount(count)});
  };
  add("agents", "Agents", crowd.size());
  add("ticks", "Ticks", ticks);
  add("arrived", "Arrived", counts[Crowd::State::kArrived]);
  add("walking", "On their way", counts[Crowd::State::kWalking]);
  add("unreachable", "With no way", counts[Crowd::State::kUnreachable]);
  add("failed", "Failed", counts[Crowd::State::kFailed]);
  if (json) {
    std::cout << object.text() << '\n';
  } else {
    table.Print();
  }
}

class CrowdCommand final : public Command {
 public:
  Usage Declare() override {
    using Query = v1::SteerQuery;
    Usage usage = {
        "crowd",
        "Walk many agents to their goals, avoiding each other",
        {GraphArgument(*settings_.mutable_graph()),
         {.name = "--agents",
          .value = "FILE",
          .help = "A CSV table of id,x,y,z,goal_x,goal_y,goal_z,radius,speed and perhaps priority",
          .parse = Text(Into(agents_file_)),
          .required = true},
         {"--seconds", "SECONDS", "How long to simulate; default: 60",
          Number(Into(seconds_), 0, 1e6)},
         {"--tick-rate", "HZ", "Steps in a second; default: 10",
          Number(Into(tick_rate_), 0.1, 1000)},
         {"--out", "FILE", "Write tick,id,x,y,z: where each agent is after each tick, from 1",
          Text(Into(out_file_))},
         {"--time-horizon", "SECONDS", "How far ahead they avoid each other; default: 1.5",
          Number(Into(settings_, &Query::set_time_horizon))},
         {"--max-neighbours", "N", "How many of the nearest each looks ahead for; default: 6",
          Count([this](
                    uint64_t count) { settings_.set_max_neighbours(static_cast<uint32_t>(count)); },
                1, UINT32_MAX)},
         {"--agent-height", "DISTANCE",
          "Those further apart in height are on different floors; default: 2",
          Number(Into(settings_, &Query::set_agent_height))},
         SnapOption(settings_)},
        R"(Examples:
  waypost crowd harbor --agents client/examples/dockers.csv --seconds 60 --tick-rate 10 --out walk.csv)"};
    usage.AddGroup("For this crowd alone", WorldOptions(settings_));
    usage.AddGroup("All agents", AgentOptions(*settings_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const std::string bytes, ReadWholeFile(agents_file_));
    ASSIGN_OR_RETURN(const std::vector<CrowdRow> rows, ReadCrowdFile(agents_file_, bytes));
    if (!out_file_.empty()) RETURN_IF_ERROR(CheckWritable(out_file_));
    settings_.set_time_step(1 / tick_rate_);
    Crowd crowd(client, settings_);
    for (const CrowdRow& row : rows) {
      crowd.SetGoal(crowd.Add(std::apply(Xyz, row.position), row.radius, row.speed, row.priority),
                    std::apply(Xyz, row.goal));
    }
    const auto ticks = static_cast<uint64_t>(std::max(std::round(seconds_ * tick_rate_), 1.0));
    RETURN_IF_ERROR(Simulate(rows, ticks, crowd, common.quiet));
    WarnOfStrays(rows, crowd, common.json);
    PrintCrowd(crowd, ticks, common.json);
    return absl::OkStatus();
  }

 private:
  absl::Status Simulate(const std::vector<CrowdRow>& rows, uint64_t ticks, Crowd& crowd,
                        bool quiet) const {
    const Progress progress("walking", quiet);
    std::ofstream out;
    for (uint64_t tick = 1; tick <= ticks; ++tick) {
      RETURN_IF_ERROR(crowd.Step());
      if (out_file_.empty()) continue;
      // A crowd that is refused leaves an older file as it was.
      if (tick == 1) {
        out.open(out_file_);
        out << "tick,id,x,y,z\n";
      }
      WriteTick(tick, rows, crowd, out);
      if (!out.flush())
        return absl::DataLossError(absl::StrCat("cannot write ", out_file_, "; is the disk full?"));
    }
    return absl::OkStatus();
  }

  v1::SteerQuery settings_;
  std::string agents_file_;
  std::string out_file_;
  double seconds_ = 60;
  double tick_rate_ = 10;
};

}  // namespace

std::unique_ptr<Command> MakeCrowdCommand() { return std::make_unique<CrowdCommand>(); }

}  // namespace waypost::cli
