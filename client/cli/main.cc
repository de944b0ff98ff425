#include <array>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <iostream>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/axes_check.h"
#include "client/cli/command.h"
#include "client/cli/command_line.h"
#include "client/cli/credential_options.h"
#include "client/cli/values.h"

namespace waypost::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;

constexpr auto kCommands =
    std::to_array({MakeUploadCommand, MakeEditCommand,     MakeForkCommand,     MakeWatchCommand,
                   MakeListCommand,   MakeDescribeCommand, MakeDownloadCommand, MakeDeleteCommand,
                   MakeIndexCommand,  MakeStatusCommand,   MakePathCommand,     MakeRenderCommand,
                   MakeWalkCommand,   MakeCompareCommand,  MakeTreeCommand,     MakeFlowCommand,
                   MakeTableCommand,  MakeNearestCommand,  MakeRaycastCommand,  MakeAdvanceCommand,
                   MakeWanderCommand, MakeFleeCommand,     MakeReachCommand,    MakeCheckCommand,
                   MakeReplayCommand, MakeLoadCommand,     MakeRerunCommand,    MakeHealthCommand,
                   MakeBackupCommand, MakeRestoreCommand});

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

int ReportFailure(const absl::Status& status) {
  std::cerr << "waypost: " << status.message() << " (" << status.code() << ")\n";
  if (absl::IsUnavailable(status) && absl::StartsWith(status.message(), "no server")) {
    std::cerr << "Start waypost-server, or name a running one with --server HOST:PORT.\n"
                 "One that takes TLS needs --tls or --tls-ca FILE.\n";
  } else if (absl::IsUnauthenticated(status)) {
    std::cerr << "Give a token in $WAYPOST_TOKEN, or with --token-file FILE.\n";
  }
  return kFailure;
}

int ReportWrongUsage(const absl::Status& status) {
  std::cerr << "waypost: " << status.message() << '\n';
  return kWrongUsage;
}

int Main(std::span<char*> arguments) {
  CommonOptions common;
  const char* address = std::getenv("WAYPOST_SERVER");  // NOLINT(concurrency-mt-unsafe)
  if (address != nullptr && *address != '\0') common.client.address = address;
  if (const absl::Status read = ReadCredentialVariables(common.client.credentials); !read.ok()) {
    return ReportWrongUsage(read);
  }

  std::vector<std::unique_ptr<Command>> commands;
  std::vector<Usage> usages;
  usages.reserve(kCommands.size());
  for (const auto make : kCommands) usages.push_back(commands.emplace_back(make())->Declare());
  AxesCheck axes;
  for (Usage& usage : usages) axes.Watch(usage);
  const auto parsed = ParseCommandLine(arguments, DeclareProgram(common), usages);
  if (!parsed.ok()) return ReportWrongUsage(parsed.status());
  const std::optional<size_t> chosen = *parsed;
  if (!chosen) return EXIT_SUCCESS;
  Command& command = *commands[*chosen];
  if (const absl::Status usage = command.CheckUsage(common); !usage.ok())
    return ReportWrongUsage(usage);

  Client client(common.client);
  absl::Status status = axes.Run(client);
  if (status.ok()) status = command.Run(client, common);
  if (status.GetPayload(kWrongUsageMark)) return ReportWrongUsage(status);
  if (!std::cout.flush()) status.Update(absl::DataLossError("cannot write to standard output"));
  return status.ok() ? EXIT_SUCCESS : ReportFailure(status);
}

}  // namespace
}  // namespace waypost::cli

int main(int argc, char** argv) {
  try {
    return waypost::cli::Main({argv, static_cast<size_t>(argc)});
  } catch (const std::exception& error) {
    return waypost::cli::ReportFailure(absl::InternalError(error.what()));
  }
}
