#include "client/cli/output/json.h"

#include <google/protobuf/util/json_util.h>

#include <cmath>
#include <iostream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/sdk/utf8.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

std::string Quote(const std::string& text) {
  std::string json = "\"";
  for (const char letter : sdk::ToValidUtf8(text)) {
    if (letter == '"' || letter == '\\') json += '\\';
    if (static_cast<unsigned char>(letter) < ' ') {
      absl::StrAppendFormat(&json, "\\u%04x", letter);
    } else {
      json += letter;
    }
  }
  return json + '"';
}

}  // namespace

absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message, bool with_defaults) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = with_defaults;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (!status.ok()) return absl::InternalError("cannot write JSON: " + status.ToString());
  return json;
}

absl::Status PrintJson(const google::protobuf::Message& message) {
  ASSIGN_OR_RETURN(const std::string json, ToJson(message, /*with_defaults=*/true));
  std::cout << json << '\n';
  return absl::OkStatus();
}

JsonObject& JsonObject::Add(const std::string& key, uint64_t count) {
  return AddMember(key, absl::StrCat(count));
}

JsonObject& JsonObject::Add(const std::string& key, double number) {
  return AddMember(key, std::isfinite(number) ? absl::StrFormat("%.9g", number) : "null");
}

JsonObject& JsonObject::Add(const std::string& key, const std::string& text) {
  return AddMember(key, Quote(text));
}

JsonObject& JsonObject::Add(const std::string& key, const JsonObject& object) {
  return AddMember(key, object.text());
}

JsonObject& JsonObject::AddMember(const std::string& key, const std::string& json) {
  absl::StrAppend(&members_, members_.empty() ? "" : ",", Quote(key), ":", json);
  return *this;
}

}  // namespace waypost::cli
