#pragma once

#include <google/protobuf/message.h>

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace waypost::cli {

// Protobuf's JSON mapping on one line, with the field names of the .proto files.
absl::StatusOr<std::string> ToJson(const google::protobuf::Message& message, bool with_defaults);
// Prints a message, with its default values, as one line of standard output.
absl::Status PrintJson(const google::protobuf::Message& message);

// Builds the JSON of a report that is not one of the API's messages.
class JsonObject {
 public:
  JsonObject& Add(const std::string& key, uint64_t count);
  JsonObject& Add(const std::string& key, double number);
  JsonObject& Add(const std::string& key, const std::string& text);
  JsonObject& Add(const std::string& key, const JsonObject& object);

  std::string text() const { return "{" + members_ + "}"; }

 private:
  JsonObject& AddMember(const std::string& key, const std::string& json);

  std::string members_;
};

}  // namespace waypost::cli
