#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/files.h"
#include "client/cli/interrupt.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/load_page.h"
#include "client/cli/output/load_report.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/text.h"
#include "client/cli/scratch_graph.h"
#include "client/load/load.h"
#include "client/load/timeline.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

// Each shard takes a few threads.
constexpr uint32_t kMostShards = 256;

Parser Shares(uint32_t& first, uint32_t& second, uint32_t& third) {
  return [&](std::string_view text) {
    const std::vector<std::string> words = absl::StrSplit(std::string(text), ',');
    const auto read = [&](size_t i, uint32_t& share) {
      return Count(Into(share), 0, 1'000'000)(words[i]).ok();
    };
    if (words.size() == 3 && read(0, first) && read(1, second) && read(2, third) &&
        first + second + third > 0) {
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError("three whole numbers that are not all 0, as in 60,30,10");
  };
}

Parser Distances(std::optional<load::DistanceRange>& range) {
  return [&range](std::string_view text) {
    const std::vector<std::string> words = absl::StrSplit(std::string(text), ',');
    const auto read = [&](size_t i, double& distance) {
      return Number(Into(distance), 0, 1e12)(words[i]).ok();
    };
    range.emplace();
    if (words.size() == 2 && read(0, range->least) && read(1, range->most) &&
        range->least < range->most) {
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError("two distances, the smaller first, as in 10,60");
  };
}

// Makes each option note its name in `given` when it is used.
std::vector<Option> Noting(std::vector<Option> options, std::string& given) {
  for (Option& option : options) {
    option.parse = [&given, name = option.name, parse = option.parse](std::string_view text) {
      given = name;
      return parse(text);
    };
  }
  return options;
}

Parser ModeParser(load::Mode& mode) {
  Choices choices;
  for (const load::Mode each :
       {load::Mode::kUnary, load::Mode::kBatch, load::Mode::kStream, load::Mode::kShard}) {
    choices.emplace_back(ModeWord(each), static_cast<int>(each));
  }
  return Choice(Into(mode), std::move(choices));
}

class LoadCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {
        "load",
        "Measure throughput and latency under many clients",
        {GraphArgument(*options_.query.mutable_graph()),
         {"--clients", "N", "Clients, each on its own connection; default: 16",
          Count(Into(options_.clients), 1, 10'000)},
         {"--seconds", "S", "How long to send; default: 10",
          Number(Into(options_.duration), 0.001, 1e6)},
         {"--mode", "MODE",
          "unary, batch or stream to send queries, or shard to keep plans; default: stream",
          ModeParser(options_.mode)},
         {"--edit-rate", "N",
          "Doors shut or removed a second. The test then runs on an instance, which it deletes",
          Number(Into(options_.edit_rate), 0, 1e6)},
         {"--seed", "N", "Picks the places; default: 1", Count(Into(options_.seed))},
         {"--report", "FILE", "Also write an HTML page with plots of latency and throughput",
          Text([this](const std::string& file) { page_file_ = file; })}},
        R"(Ctrl-C ends the test early. The exit status is 1 if any query, command or edit failed.

Examples:
  waypost load harbor --clients 64 --seconds 10 --mode stream --report load.html
  waypost load harbor --mode unary --rate 2000 --edit-rate 10 --json
  waypost load roads --mix 0,1,0 --no-cache --shape cost-only
  waypost load continent --clients 32 --mix 95,5,0 --short-range 10,60 --long-range 150,2500
  waypost load harbor --mode shard --clients 4 --agents 2000 --edit-rate 10)"};
    usage.AddGroup("Queries", Noting(QueryOptions(), query_option_));
    usage.AddGroup("Shards", Noting(ShardOptions(), shard_option_));
    usage.AddGroup("Path", PathOptions(options_.query));
    usage.AddGroup("Navmeshes", MeshPathOptions(options_.query));
    usage.AddGroup("Search", SearchOptions(options_.query));
    usage.AddGroup("Agent", AgentOptions(*options_.query.mutable_agent()));
    return usage;
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (options_.mode != load::Mode::kShard) {
      if (shard_option_.empty()) return absl::OkStatus();
      return absl::InvalidArgumentError(shard_option_ + " needs --mode shard");
    }
    if (!query_option_.empty()) {
      return absl::InvalidArgumentError("--mode shard excludes " + query_option_);
    }
    if (options_.clients > kMostShards) {
      return absl::InvalidArgumentError(
          absl::StrCat("--mode shard takes at most ", kMostShards, " clients"));
    }
    v1::PathQuery rest = options_.query;
    rest.clear_graph();
    rest.clear_agent();
    rest.clear_planner();
    rest.clear_snap_distance();
    rest.clear_max_cost();
    if (rest.ByteSizeLong() == 0) return absl::OkStatus();
    return absl::InvalidArgumentError(
        "of the path and search options, --mode shard takes only --planner, --snap and --max-cost");
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    options_.address = common.client.address;
    options_.credentials = common.client.credentials;
    if (common.client.timeout != kNoTimeout) options_.timeout = common.client.timeout;
    if (options_.mode == load::Mode::kShard) {
      options_.clients = std::min(options_.clients, options_.agents);
    }
    if (page_file_) RETURN_IF_ERROR(CheckWritable(*page_file_));
    const std::string graph = options_.query.graph();
    ASSIGN_OR_RETURN(const load::LoadReport report, Measure(client, common));
    (common.json ? PrintLoadJson : PrintLoadReport)(options_, report);
    if (page_file_) {
      timeline_.Add(report);
      RETURN_IF_ERROR(WriteWholeFile(*page_file_, LoadPage(graph, options_, report, timeline_)));
    }
    if (report.tally.errors.empty()) return absl::OkStatus();
    const auto& [code, kind] = *report.tally.errors.begin();
    return {code, absl::StrCat(FormatCount(report.tally.error_count(), "request", "requests"),
                               " failed, for example: ", kind.first_message)};
  }

 private:
  std::vector<Option> QueryOptions() {
    load::Mix& mix = options_.mix;
    return {
        {"--rate", "N",
         "Queries a second from all clients together, with latency counted from when each was "
         "due; default: flat out",
         Number(Into(options_.rate), 0.001, 1e9)},
        {"--mix", "SHORT,LONG,REPEATED", "The shares of the kinds of query; default: 60,30,10",
         Shares(mix.short_trips, mix.long_trips, mix.repeats)},
        {"--short-range", "MIN,MAX",
         "Navmeshes: short trips are between joined places this far apart; default: a short walk",
         Distances(options_.short_range)},
        {"--long-range", "MIN,MAX", "The same for long and repeated trips; default: any two places",
         Distances(options_.long_range)},
        {"--batch-size", "N", "Queries in a batch; default: 32",
         Count(Into(options_.batch_size), 1, 10'000)},
        {"--in-flight", "N", "Calls or batches that a client may have unanswered; default: 1",
         Count(Into(options_.in_flight), 1, 256)},
        {"--threads", "N", "Threads that drive the clients; default: half the cores, at most 4",
         Count(Into(options_.threads), 1, 256)}};
  }

  std::vector<Option> ShardOptions() {
    load::Roles& roles = options_.roles;
    return {{"--agents", "N", "Agents of all clients together; default: 1000",
             Count(Into(options_.agents), 1, 10'000'000)},
            {"--roles", "WANDER,CHASE,CROWD", "The shares of what they do; default: 50,25,25",
             Shares(roles.wander, roles.chase, roles.crowd)},
            {"--tick-rate", "N", "Steps that each takes a second; default: 10",
             Number(Into(options_.tick_rate), 0.01, 1000)}};
  }

  absl::StatusOr<load::LoadReport> Measure(Client& client, const CommonOptions& common) {
    // The timeout is that of the queries under test, and may be far too short for a download.
    CommonOptions patient = common;
    patient.client.timeout = kNoTimeout;
    ASSIGN_OR_RETURN(v1::DownloadGraphResponse graph,
                     Download(client, patient, options_.query.graph()));
    ASSIGN_OR_RETURN(const auto places, load::Places::Create(std::move(*graph.mutable_part())));
    const auto& interrupted = CatchInterrupt();
    std::optional<ScratchGraph> scratch;
    if (options_.edit_rate > 0) {
      // The instance outlasts the gap between two edits, and still goes if this program is killed.
      const std::chrono::duration<double> idle(
          60 + std::min(1 / options_.edit_rate, options_.duration.count()));
      const std::string& parent = options_.query.graph();
      std::string instance = ScratchName("load");
      absl::Status forked = client.Fork(parent, instance, {.expire_after_idle = idle}).status();
      if (absl::IsPermissionDenied(forked)) {
        // The token may be limited to a prefix.
        instance = parent + "/" + instance;
        forked = client.Fork(parent, instance, {.expire_after_idle = idle}).status();
      }
      RETURN_IF_ERROR(forked);
      scratch.emplace(client, instance);
      options_.query.set_graph(instance);
    }
    Progress progress("connecting", common.quiet);
    return load::RunLoad(options_, *places, [&](const load::LoadReport& report) {
      if (page_file_) timeline_.Add(report);
      progress.Set(DescribeLoadProgress(report));
      return !interrupted;
    });
  }

  load::LoadOptions options_;
  std::optional<std::string> page_file_;
  load::Timeline timeline_;
  // The last option given that suits only queries, and only shards.
  std::string query_option_;
  std::string shard_option_;
};

}  // namespace

std::unique_ptr<Command> MakeLoadCommand() { return std::make_unique<LoadCommand>(); }

}  // namespace waypost::cli
