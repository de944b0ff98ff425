#include "waypost/answer.h"

#include <utility>

namespace waypost {

absl::StatusOr<v1::PathReply> ToReply(v1::PathResult result) {
  if (result.has_reply()) return std::move(*result.mutable_reply());
  if (result.error().code() == 0) {
    return absl::InternalError("the server sent a result with neither a reply nor an error");
  }
  return absl::Status(static_cast<absl::StatusCode>(result.error().code()),
                      result.error().message());
}

}  // namespace waypost
