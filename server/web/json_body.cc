#include "server/web/json_body.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "common/status_macros.h"
#include "google/protobuf/util/json_util.h"

namespace waypost {

absl::Status ParseJson(const std::string& text, const char* what, google::protobuf::Message& out) {
  if (absl::StripAsciiWhitespace(text).empty()) return absl::OkStatus();
  const auto parsed = google::protobuf::util::JsonStringToMessage(text, &out);
  if (parsed.ok()) return absl::OkStatus();
  const std::string cause = absl::StrReplaceAll(parsed.message().as_string(), {{"\n", " "}});
  return absl::InvalidArgumentError(absl::StrCat(what, " is not a valid ",
                                                 out.GetDescriptor()->name(),
                                                 " in JSON: ", absl::StripPrefix(cause, ": ")));
}

absl::Status ReadJsonBody(const WebRequest& request, google::protobuf::Message& out) {
  std::string text;
  bool form = false;
  RETURN_IF_ERROR(request.read_body({[&](const std::string& /*name*/) {
                                       form = true;
                                       return false;
                                     },
                                     [&](std::string_view bytes) {
                                       text += bytes;
                                       return true;
                                     }}));
  if (form) return absl::InvalidArgumentError("the body is a form; send JSON");
  return ParseJson(text, "the body", out);
}

std::string ToJson(const google::protobuf::Message& message, Defaults defaults) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = defaults == Defaults::kWritten;
  std::string text;
  // It fails only for types that the API does not use.
  google::protobuf::util::MessageToJsonString(message, &text, options);
  return text;
}

}  // namespace waypost
