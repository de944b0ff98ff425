// The API's messages in protobuf's JSON mapping, with the field names of the .proto files.
#pragma once

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "google/protobuf/message.h"
#include "server/web/route.h"

namespace waypost {

inline constexpr char kJsonType[] = "application/json";

// No text is a message with nothing set. `what` names the text in an error.
absl::Status ParseJson(const std::string& text, const char* what, google::protobuf::Message& out);
absl::Status ReadJsonBody(const WebRequest& request, google::protobuf::Message& out);

// Whether fields at their default values are written. Long replies are a third of the size without.
enum class Defaults : uint8_t { kWritten, kLeftOut };
// Has no line break.
std::string ToJson(const google::protobuf::Message& message,
                   Defaults defaults = Defaults::kWritten);

}  // namespace waypost
