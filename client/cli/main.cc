#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/cli/command.h"
#include "client/cli/command_line.h"
#include "client/cli/options/axes_check.h"
#include "client/cli/options/credential_options.h"
#include "client/cli/options/field_names.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "common/printable.h"

namespace waypost::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;

constexpr auto kCommands = std::to_array(
    {MakeUploadCommand,      MakeEditCommand,    MakeForkCommand,     MakeRebaseCommand,
     MakeWatchCommand,       MakeListCommand,    MakeDescribeCommand, MakeDownloadCommand,
     MakeDeleteCommand,      MakeIndexCommand,   MakeStatusCommand,   MakePlannersCommand,
     MakePathCommand,        MakeRenderCommand,  MakeWalkCommand,     MakeCompareCommand,
     MakeTreeCommand,        MakeFlowCommand,    MakeTableCommand,    MakeNearestCommand,
     MakeRaycastCommand,     MakeAdvanceCommand, MakeWanderCommand,   MakeFleeCommand,
     MakeReachCommand,       MakeSlideCommand,   MakeHeightsCommand,  MakeWallDistanceCommand,
     MakeRandomPointCommand, MakeSightCommand,   MakeSurroundCommand, MakeNeighbourhoodCommand,
     MakeCrowdCommand,       MakePortalCommand,  MakeRouteCommand,    MakeCheckCommand,
     MakeReplayCommand,      MakeLoadCommand,    MakeRerunCommand,    MakeHealthCommand,
     MakeBackupCommand,      MakeRestoreCommand});

Usage DeclareProgram(CommonOptions& common) {
  Usage usage = {"waypost",
                 "Manages the graphs of a Waypost server, and asks it for paths.",
                 {},
                 R"(Examples:
  waypost upload harbor client/examples/harbor.map --wait
  waypost path harbor --from 3,2 --to 68,20 --draw
  waypost edit harbor --door gate=66,11,2,1 --shut-door gate
  waypost load harbor --clients 32 --seconds 5
  waypost path --help

Exit status: 0 if the server answered, whatever the outcome; 1 for a refusal or failure; 2 for
wrong usage.)"};
  const auto set_timeout = [&common](double seconds) {
    common.client.timeout = std::chrono::ceil<Timeout>(std::chrono::duration<double>(seconds));
  };
  usage.AddGroup("Common options",
                 {{"--server", "HOST:PORT",
                   absl::StrCat("The server; default: $WAYPOST_SERVER, or else ", kDefaultAddress),
                   Text(Into(common.client.address))},
                  {"--timeout", "SECONDS", "Give up on any call to the server after this long",
                   Number(set_timeout, 1e-6, 1e6)},
                  {"--json", "", "Print JSON, one object to a line", Flag(Into(common.json))},
                  {"--quiet", "", "Show no progress", Flag(Into(common.quiet))}});
  usage.AddGroup("Credentials", CredentialOptions(common.client.credentials));
  return usage;
}

// Tells of errors on standard error, and gives their exit status.
class ErrorReporter {
 public:
  // The words are searched, since an error may come before --json has been parsed.
  explicit ErrorReporter(std::span<char*> arguments)
      : json_(std::ranges::count(arguments, std::string_view("--json")) > 0) {}

  int Failure(const absl::Status& status) const {
    if (json_) return AsJson(status, kFailure);
    std::cerr << "waypost: " << MessageOf(status) << " (" << status.code() << ")\n";
    if (absl::IsUnavailable(status) && absl::StartsWith(status.message(), "no server")) {
      std::cerr << "Start waypost-server, or name a running one with --server HOST:PORT.\n"
                   "One that takes TLS needs --tls or --tls-ca FILE.\n";
    } else if (absl::IsUnauthenticated(status)) {
      std::cerr << "Give a token in $WAYPOST_TOKEN, or with --token-file FILE.\n";
    }
    return kFailure;
  }

  int Misuse(const absl::Status& status) const {
    if (json_) return AsJson(status, kWrongUsage);
    std::cerr << "waypost: " << MessageOf(status) << '\n';
    return kWrongUsage;
  }

 private:
  // A message may quote what the user typed, and may have several lines.
  static std::string MessageOf(const absl::Status& status) {
    std::vector<std::string> lines = absl::StrSplit(status.message(), '\n');
    for (std::string& line : lines) line = Escaped(line);
    return absl::StrJoin(lines, "\n");
  }

  static int AsJson(const absl::Status& status, int exit_status) {
    JsonObject error;
    error.Add("code", static_cast<uint64_t>(status.raw_code()))
        .Add("message", std::string(status.message()));
    std::cerr << JsonObject().Add("error", error).text() << '\n';
    return exit_status;
  }

  bool json_;
};

int Main(std::span<char*> arguments, const ErrorReporter& report) {
  CommonOptions common;
  const char* address = std::getenv("WAYPOST_SERVER");  // NOLINT(concurrency-mt-unsafe)
  if (address != nullptr && *address != '\0') common.client.address = address;
  if (const absl::Status read = ReadCredentialVariables(common.client.credentials); !read.ok()) {
    return report.Misuse(read);
  }

  std::vector<std::unique_ptr<Command>> commands;
  std::vector<Usage> usages;
  usages.reserve(kCommands.size());
  for (const auto make : kCommands) usages.push_back(commands.emplace_back(make())->Declare());
  AxesCheck axes;
  for (Usage& usage : usages) axes.Watch(usage);
  const auto parsed = ParseCommandLine(arguments, DeclareProgram(common), usages);
  if (!parsed.ok()) return report.Misuse(parsed.status());
  const std::optional<size_t> chosen = *parsed;
  if (!chosen) return EXIT_SUCCESS;
  Command& command = *commands[*chosen];
  if (const absl::Status checked = command.CheckUsage(common); !checked.ok())
    return report.Misuse(checked);

  Client client(common.client);
  absl::Status status = axes.Run(client);
  if (status.ok()) status = command.Run(client, common);
  if (status.GetPayload(kWrongUsageMark)) return report.Misuse(status);
  if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
  if (status.ok()) return EXIT_SUCCESS;
  const Usage& usage = usages[*chosen];
  // A program may look for a field in the message of a query's error.
  if (common.json && usage.name != "upload") return report.Failure(status);
  return report.Failure(
      {status.code(),
       WithNodeNames(WithOptionNames(std::string(status.message()), usage), arguments)});
}

}  // namespace
}  // namespace waypost::cli

int main(int argc, char** argv) {
  const std::span arguments(argv, static_cast<size_t>(argc));
  const waypost::cli::ErrorReporter report(arguments);
  try {
    return waypost::cli::Main(arguments, report);
  } catch (const std::exception& error) {
    return report.Failure(absl::InternalError(error.what()));
  }
}
