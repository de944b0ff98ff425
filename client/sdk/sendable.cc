#include "client/sdk/sendable.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "client/sdk/upload_sink.h"
#include "client/sdk/utf8.h"
#include "common/status_macros.h"

namespace waypost::sdk {
namespace {

absl::Status CheckText(const char* field, const std::string& text) {
  if (ToValidUtf8(text) == text) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(field, " is not valid UTF-8"));
}

template <typename Query>
absl::Status CheckQuery(const Query& query, const char* lists) {
  RETURN_IF_ERROR(CheckText("graph", query.graph()));
  for (const std::string& door : query.open_doors()) RETURN_IF_ERROR(CheckText("open_doors", door));
  if (query.ByteSizeLong() <= kMessageBytes) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrCat("the query is larger than 1 MiB; give it fewer ", lists));
}

}  // namespace

absl::Status CheckSendable(const v1::PathQuery& query) {
  return CheckQuery(query, "goals or zones");
}

absl::Status CheckSendable(const v1::SpatialQuery& query) {
  return CheckQuery(query, "threats or zones");
}

absl::Status CheckSendable(const v1::PlanSpec& spec) {
  RETURN_IF_ERROR(CheckText("graph", spec.graph()));
  if (spec.ByteSizeLong() <= kMessageBytes) return absl::OkStatus();
  return absl::InvalidArgumentError("the plan is larger than 1 MiB");
}

absl::Status CheckSendable(const v1::EditGraphRequest& request) {
  RETURN_IF_ERROR(CheckText("name", request.name()));
  RETURN_IF_ERROR(CheckText("idempotency_key", request.idempotency_key()));
  for (int i = 0; i < request.edits_size(); ++i) {
    const v1::Edit& edit = request.edits(i);
    // All but one of these are empty.
    const std::string door =
        edit.put_door().name() + edit.open_door() + edit.shut_door() + edit.remove_door();
    if (ToValidUtf8(door) == door) continue;
    return absl::InvalidArgumentError(
        absl::StrCat("edits[", i, "]: the door's name is not valid UTF-8"));
  }
  return absl::OkStatus();
}

absl::Status CheckSendable(const v1::WatchGraphsRequest& request) {
  return CheckText("prefix", request.prefix());
}

}  // namespace waypost::sdk
