#include <atomic>
#include <csignal>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/load_report.h"
#include "client/cli/progress.h"
#include "client/cli/query_options.h"
#include "client/cli/text.h"
#include "client/cli/values.h"
#include "client/load/load.h"
#include "client/sdk/status_macros.h"

namespace waypost::cli {
namespace {

std::atomic<bool> interrupted = false;

// The first Ctrl-C ends the test with a report, and a second ends the program.
void CatchInterrupt() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
}

Parser MixParser(load::Mix& mix) {
  return [&mix](std::string_view text) {
    const std::vector<std::string> words = absl::StrSplit(std::string(text), ',');
    const auto read = [&](size_t i, uint32_t& share) {
      return Count(Into(share), 0, 1'000'000)(words[i]).ok();
    };
    if (words.size() == 3 && read(0, mix.short_trips) && read(1, mix.long_trips) &&
        read(2, mix.repeats) && mix.short_trips + mix.long_trips + mix.repeats > 0) {
      return absl::OkStatus();
    }
    return absl::InvalidArgumentError("three whole numbers that are not all 0, as in 60,30,10");
  };
}

Parser ModeParser(load::Mode& mode) {
  Choices choices;
  for (const load::Mode each : {load::Mode::kUnary, load::Mode::kBatch, load::Mode::kStream}) {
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
         {"--mode", "MODE", "unary, batch or stream; default: stream", ModeParser(options_.mode)},
         {"--rate", "N",
          "Queries a second from all clients together, with latency counted from when each was "
          "due; default: flat out",
          Number(Into(options_.rate), 0.001, 1e9)},
         {"--mix", "SHORT,LONG,REPEATED", "The shares of the kinds of query; default: 60,30,10",
          MixParser(options_.mix)},
         {"--batch-size", "N", "Queries in a batch; default: 32",
          Count(Into(options_.batch_size), 1, 10'000)},
         {"--in-flight", "N", "Calls or batches that a client may have unanswered; default: 1",
          Count(Into(options_.in_flight), 1, 256)},
         {"--threads", "N", "Threads that drive the clients; default: half the cores, at most 4",
          Count(Into(options_.threads), 1, 256)},
         {"--seed", "N", "Picks the queries; default: 1", Count(Into(options_.seed))}},
        R"(Ctrl-C ends the test early. The exit status is 1 if any query failed.

Examples:
  waypost load harbor --clients 64 --seconds 10 --mode stream
  waypost load harbor --mode unary --rate 2000 --json
  waypost load roads --mix 0,1,0 --no-cache --shape cost-only)"};
    usage.AddGroup("Path", PathOptions(options_.query));
    usage.AddGroup("Search", SearchOptions(options_.query));
    usage.AddGroup("Agent", AgentOptions(*options_.query.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    options_.address = common.client.address;
    if (common.client.timeout != kNoTimeout) options_.timeout = common.client.timeout;
    ASSIGN_OR_RETURN(const load::LoadReport report, Measure(client, common));
    (common.json ? PrintLoadJson : PrintLoadReport)(options_, report);
    if (report.tally.errors.empty()) return absl::OkStatus();
    const auto& [code, kind] = *report.tally.errors.begin();
    return {code, absl::StrCat(FormatCount(report.tally.error_count(), "query", "queries"),
                               " failed, for example: ", kind.first_message)};
  }

 private:
  absl::StatusOr<load::LoadReport> Measure(Client& client, const CommonOptions& common) const {
    // The timeout is that of the queries under test, and may be far too short for a download.
    CommonOptions patient = common;
    patient.client.timeout = kNoTimeout;
    ASSIGN_OR_RETURN(v1::DownloadGraphResponse graph,
                     Download(client, patient, options_.query.graph()));
    ASSIGN_OR_RETURN(const auto places, load::Places::Create(std::move(*graph.mutable_part())));
    Progress progress("connecting", common.quiet);
    CatchInterrupt();
    return load::RunLoad(options_, *places, [&](const load::LoadReport& report) {
      progress.Set(DescribeLoadProgress(report));
      return !interrupted;
    });
  }

  load::LoadOptions options_;
};

}  // namespace

std::unique_ptr<Command> MakeLoadCommand() { return std::make_unique<LoadCommand>(); }

}  // namespace waypost::cli
