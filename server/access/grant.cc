#include "server/access/grant.h"

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/catalog/graph_name.h"

namespace waypost {

absl::Status Grant::Check(Need need) const {
  if (rights_.read_only && (need == Need::kWrite || need == Need::kWriteAll)) {
    return absl::PermissionDeniedError(
        absl::StrCat("the token named \"", rights_.client, "\" is read-only"));
  }
  if (!rights_.prefix.empty() && (need == Need::kReadAll || need == Need::kWriteAll)) {
    return OutOfReach("what concerns all graphs");
  }
  return absl::OkStatus();
}

absl::Status Grant::CheckGraph(const std::string& graph) const {
  if (Covers(graph)) return absl::OkStatus();
  RETURN_IF_ERROR(CheckGraphName(graph));
  return OutOfReach(absl::StrCat("\"", graph, "\""));
}

absl::StatusOr<std::string> Grant::Narrow(const std::string& prefix) const {
  if (Covers(prefix)) return prefix;
  if (rights_.prefix.starts_with(prefix)) return rights_.prefix;
  return OutOfReach("that prefix");
}

absl::Status Grant::CheckCurrent() const {
  const State state = state_.load(std::memory_order_relaxed);
  if (state == State::kCurrent) return absl::OkStatus();
  if (state == State::kRevoked) return absl::UnauthenticatedError("the token has been revoked");
  return absl::UnavailableError("the token's rights have changed; call again");
}

absl::Status Grant::OutOfReach(const std::string& what) const {
  return absl::PermissionDeniedError(absl::StrCat("the token named \"", rights_.client,
                                                  "\" reaches only graphs whose names start ",
                                                  "with \"", rights_.prefix, "\", not ", what));
}

}  // namespace waypost
