#include "library/c/boundary.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_cat.h"
#include "google/protobuf/util/json_util.h"

namespace waypost::library {
namespace {

// It is fixed, so that a failure for want of memory can be told too.
thread_local std::array<char, 1024> last_error{};

}  // namespace

int Fail(absl::StatusCode code, std::string_view message) noexcept {
  size_t size = std::min(message.size(), last_error.size() - 1);
  // Half a character would not be UTF-8.
  while (size > 0 && size < message.size() && (message[size] & 0xc0) == 0x80) --size;
  last_error[message.copy(last_error.data(), size)] = 0;
  return static_cast<int>(code);
}

absl::Status NullArgument() {
  return absl::InvalidArgumentError("an argument is NULL that may not be");
}

absl::Status ReadJson(const char* what, const char* json, google::protobuf::Message& message) {
  if (json == nullptr) return absl::OkStatus();
  const auto parsed = google::protobuf::util::JsonStringToMessage(json, &message);
  if (parsed.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(what, " is not a ",
                                                 message.GetDescriptor()->name(),
                                                 " as JSON: ", parsed.message().ToString()));
}

}  // namespace waypost::library

const char* waypost_version() { return WAYPOST_VERSION; }

const char* waypost_last_error() { return waypost::library::last_error.data(); }
