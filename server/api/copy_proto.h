// A mirror's copies of graphs, to and from the API's messages.
#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/catalog/graph_copy.h"
#include "waypost/v1/mirror.pb.h"

namespace waypost {

v1::PullGraphRequest ToProto(const PullRequest& request);
// Fails with FAILED_PRECONDITION if the mirror could not read the answer.
absl::StatusOr<PullRequest> FromProto(const v1::PullGraphRequest& request);

// Gives `send` the messages of a copy, until that fails.
absl::Status SendCopy(const GraphCopy& copy,
                      absl::FunctionRef<absl::Status(const v1::PullGraphResponse&)> send);
// Takes those messages, in order.
void AddToCopy(const v1::PullGraphResponse& message, GraphCopy& copy);

}  // namespace waypost
