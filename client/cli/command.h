#pragma once

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/cord.h"
#include "client/cli/options/usage.h"
#include "waypost/client.h"

namespace waypost::cli {

// The options that every command takes.
struct CommonOptions {
  ClientOptions client = {.timeout = kNoTimeout};
  bool json = false;
  bool quiet = false;
};

inline constexpr char kWrongUsageMark[] = "waypost/wrong-usage";

// An error for Run to return when only the graph shows that the options are wrong.
inline absl::Status WrongUsage(const std::string& message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kWrongUsageMark, absl::Cord());
  return status;
}

// One command of the program. To add one, write its file and list it in main.cc.
class Command {
 public:
  virtual ~Command() = default;

  // The parsers of the options store into this object.
  virtual Usage Declare() = 0;
  // Rules between options that Declare cannot state. An error is wrong usage.
  virtual absl::Status CheckUsage(const CommonOptions& /*common*/) const {
    return absl::OkStatus();
  }
  // Prints the result on standard output.
  virtual absl::Status Run(Client& client, const CommonOptions& common) = 0;
};

std::unique_ptr<Command> MakeUploadCommand();
std::unique_ptr<Command> MakeEditCommand();
std::unique_ptr<Command> MakeForkCommand();
std::unique_ptr<Command> MakeRebaseCommand();
std::unique_ptr<Command> MakeWatchCommand();
std::unique_ptr<Command> MakeListCommand();
std::unique_ptr<Command> MakeDescribeCommand();
std::unique_ptr<Command> MakeDownloadCommand();
std::unique_ptr<Command> MakeDeleteCommand();
std::unique_ptr<Command> MakeIndexCommand();
std::unique_ptr<Command> MakeStatusCommand();
std::unique_ptr<Command> MakePlannersCommand();
std::unique_ptr<Command> MakePathCommand();
std::unique_ptr<Command> MakeRenderCommand();
std::unique_ptr<Command> MakeWalkCommand();
std::unique_ptr<Command> MakeCompareCommand();
std::unique_ptr<Command> MakeTreeCommand();
std::unique_ptr<Command> MakeFlowCommand();
std::unique_ptr<Command> MakeTableCommand();
std::unique_ptr<Command> MakeNearestCommand();
std::unique_ptr<Command> MakeRaycastCommand();
std::unique_ptr<Command> MakeAdvanceCommand();
std::unique_ptr<Command> MakeWanderCommand();
std::unique_ptr<Command> MakeFleeCommand();
std::unique_ptr<Command> MakeReachCommand();
std::unique_ptr<Command> MakeSlideCommand();
std::unique_ptr<Command> MakeHeightsCommand();
std::unique_ptr<Command> MakeWallDistanceCommand();
std::unique_ptr<Command> MakeRandomPointCommand();
std::unique_ptr<Command> MakeSightCommand();
std::unique_ptr<Command> MakeSurroundCommand();
std::unique_ptr<Command> MakeNeighbourhoodCommand();
std::unique_ptr<Command> MakeCrowdCommand();
std::unique_ptr<Command> MakePortalCommand();
std::unique_ptr<Command> MakeRouteCommand();
std::unique_ptr<Command> MakeCheckCommand();
std::unique_ptr<Command> MakeReplayCommand();
std::unique_ptr<Command> MakeLoadCommand();
std::unique_ptr<Command> MakeRerunCommand();
std::unique_ptr<Command> MakeHealthCommand();
std::unique_ptr<Command> MakeBackupCommand();
std::unique_ptr<Command> MakeRestoreCommand();

}  // namespace waypost::cli
