#include "client/cli/picture/markup.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "client/sdk/utf8.h"

namespace waypost::cli {

std::string ToPrintable(const std::string& text) {
  std::string valid = sdk::ToValidUtf8(text);
  std::ranges::replace_if(valid, absl::ascii_iscntrl, '?');
  return absl::StrReplaceAll(valid, {{"\xEF\xBF\xBE", "?"}, {"\xEF\xBF\xBF", "?"}});
}

std::string EscapeMarkup(const std::string& text) {
  return absl::StrReplaceAll(
      ToPrintable(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string HexColour(uint32_t rgb) { return absl::StrFormat("#%06x", rgb); }

std::string Pixels(double length) {
  std::string text = absl::StrFormat("%.1f", length);
  if (text.ends_with(".0")) text.resize(text.size() - 2);
  return text;
}

}  // namespace waypost::cli
