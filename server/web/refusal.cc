#include "server/web/refusal.h"

#include "absl/strings/str_cat.h"
#include "google/protobuf/wrappers.pb.h"
#include "server/rpc/transport/status.h"
#include "server/web/json_body.h"

namespace waypost {
namespace {

int HttpStatusOf(const absl::Status& status) {
  switch (status.code()) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kOutOfRange:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAborted:
    case absl::StatusCode::kAlreadyExists:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 500;
  }
}

}  // namespace

std::string ErrorLine(const absl::Status& status) {
  google::protobuf::StringValue message;
  message.set_value(MessageOf(status));
  return absl::StrCat(R"({"error":{"code":")", absl::StatusCodeToString(status.code()),
                      R"(","message":)", ToJson(message), "}}\n");
}

WebReply Refusal(const absl::Status& status, const std::string& path) {
  if (path.starts_with(kApiPath)) return {ErrorLine(status), kJsonType, HttpStatusOf(status)};
  return {.body = MessageOf(status) + "\n", .status = HttpStatusOf(status)};
}

}  // namespace waypost
