#include <algorithm>
#include <chrono>
#include <iostream>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "client/cli/command.h"
#include "client/cli/interrupt.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/text.h"
#include "client/sdk/clock.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

// How often the command looks for Ctrl-C, the end of its time and a lost connection.
constexpr std::chrono::milliseconds kWatchPoll{100};

absl::Status PrintEvent(const v1::GraphEvent& event, bool json) {
  if (json) return PrintJson(event);
  std::cout << absl::StrFormat("%-8s  %s, version %d\n", EnumWord(event.change()), event.name(),
                               event.version());
  return absl::OkStatus();
}

class WatchCommand final : public Command {
 public:
  Usage Declare() override {
    return {
        "watch",
        "Print the graphs that there are, and then each change to them",
        {PrefixArgument(options_.prefix),
         {"--exact", "", "Only the name that is exactly PREFIX", Flag(Into(options_.exact))},
         {"--count", "N", "End after this many lines", Count(Into(lines_left_), 1)},
         {"--seconds", "S", "End after this long", Number(Into(duration_), 0, 1e6)}},
        R"(It runs until Ctrl-C, and reconnects by itself. Quick changes to one graph may share a line.

Examples:
  waypost watch
  waypost watch dungeons/ --json
  waypost watch harbor --exact --count 2)"};
  }

  absl::Status CheckUsage(const CommonOptions& /*common*/) const override {
    if (!options_.exact || !options_.prefix.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError("--exact needs a name to watch");
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const std::unique_ptr<GraphWatch> watch, client.Watch(options_));
    const auto& interrupted = CatchInterrupt();
    const auto end = sdk::Clock::now() + duration_;
    bool connected = false;
    do {
      if (watch->connected() != connected) {
        connected = !connected;
        if (!common.quiet) {
          std::cerr << (connected ? "watching " : "reconnecting to ") << common.client.address
                    << '\n';
        }
      }
      ASSIGN_OR_RETURN(const auto events, watch->WaitAndCollect(kWatchPoll));
      for (const v1::GraphEvent& event : events) {
        RETURN_IF_ERROR(PrintEvent(event, common.json));
        if (--lines_left_ == 0) return absl::OkStatus();
      }
    } while (std::cout.flush() && !interrupted && sdk::Clock::now() < end);
    return absl::OkStatus();
  }

 private:
  WatchOptions options_;
  uint64_t lines_left_ = std::numeric_limits<uint64_t>::max();
  std::chrono::duration<double> duration_ = sdk::Bounded(kNoTimeout);
};

}  // namespace

std::unique_ptr<Command> MakeWatchCommand() { return std::make_unique<WatchCommand>(); }

}  // namespace waypost::cli
