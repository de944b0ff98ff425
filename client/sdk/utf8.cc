#include "client/sdk/utf8.h"

#include <string_view>

#include "common/utf8.h"

namespace waypost::sdk {

std::string ToValidUtf8(std::string text) {
  for (size_t at = 0; at < text.size();) {
    const size_t length = Utf8CharacterSize(std::string_view(text).substr(at));
    if (length == 0) text[at++] = '?';
    at += length;
  }
  return text;
}

}  // namespace waypost::sdk
