#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "client/cli/command.h"
#include "client/cli/input/scenario.h"

namespace waypost::cli {

// Takes the reply to one scenario, or its error. Returning an error ends the run.
using ScenarioSink =
    absl::FunctionRef<absl::Status(const Scenario&, const absl::StatusOr<v1::PathReply>&)>;

// Asks `pattern` once with the start and goal of each scenario, showing progress, and gives `sink`
// the replies in order. On a grid a scenario's points are cells, whatever their size and origin.
absl::Status RunScenarios(Client& client, const CommonOptions& common, const v1::PathQuery& pattern,
                          const ScenarioFile& file, ScenarioSink sink);

}  // namespace waypost::cli
