#include "waypost/answer.h"

#include <utility>

namespace waypost {

absl::StatusOr<v1::PathReply> ToReply(v1::PathResult result) {
  if (result.has_reply()) return std::move(*result.mutable_reply());
  return ToStatus(result.error());
}

absl::StatusOr<v1::SpatialReply> ToReply(v1::SpatialResult result) {
  if (result.has_reply()) return std::move(*result.mutable_reply());
  return ToStatus(result.error());
}

absl::StatusOr<v1::PathReply> ToReply(v1::PlanUpdate update) {
  if (update.has_reply()) return std::move(*update.mutable_reply());
  return ToStatus(update.error());
}

absl::Status ToStatus(const v1::Error& error) {
  if (error.code() == 0) {
    return absl::InternalError("the server sent a result with neither a reply nor an error");
  }
  return {static_cast<absl::StatusCode>(error.code()), error.message()};
}

}  // namespace waypost
