// A failure as an HTTP caller is told of it.
#pragma once

#include <string>

#include "absl/status/status.h"
#include "server/web/route.h"

namespace waypost {

// One line: {"error":{"code":"NOT_FOUND","message":"..."}}
std::string ErrorLine(const absl::Status& status);

// With the nearest HTTP status, in JSON for a path of the API and otherwise in plain text.
WebReply Refusal(const absl::Status& status, const std::string& path);

}  // namespace waypost
