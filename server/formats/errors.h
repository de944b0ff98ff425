// Wording the errors of readers. Text from an upload enters a message only through EscapedStart or
// Quote, so that messages are safe to log and to send.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "common/printable.h"

namespace waypost::formats {

// The start of `text`, printable and in quotes.
std::string Quote(std::string_view text);

template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// Puts `prefix` before the message of a failed `status`.
template <typename... Parts>
absl::Status Prefixed(const absl::Status& status, const Parts&... prefix) {
  if (status.ok()) return absl::OkStatus();
  return {status.code(), absl::StrCat(prefix..., status.message())};
}

inline absl::Status AtLine(uint64_t line, const absl::Status& status) {
  return Prefixed(status, "line ", line, ": ");
}

inline absl::Status AtItem(const char* field, uint64_t index, const absl::Status& status) {
  return Prefixed(status, field, "[", index, "]: ");
}

}  // namespace waypost::formats
