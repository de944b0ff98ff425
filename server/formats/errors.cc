#include "server/formats/errors.h"

namespace waypost::formats {

std::string Quote(std::string_view text) {
  constexpr size_t kMaxBytes = 40;
  return absl::StrCat("\"", EscapedStart(text, kMaxBytes), "\"");
}

}  // namespace waypost::formats
