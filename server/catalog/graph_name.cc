#include "server/catalog/graph_name.h"

#include <algorithm>
#include <string_view>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace waypost {

absl::Status CheckGraphName(const std::string& name) {
  constexpr size_t kMaxLength = 128;
  constexpr std::string_view kMarks = "_-./:";
  const auto plain = [](char c) { return absl::ascii_isalnum(static_cast<unsigned char>(c)); };
  const auto allowed = [&](char c) { return plain(c) || kMarks.find(c) != std::string_view::npos; };
  if (!name.empty() && name.size() <= kMaxLength && plain(name.front()) &&
      std::ranges::all_of(name, allowed)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(
      "the graph name is \"", absl::CHexEscape(name.substr(0, kMaxLength)),
      name.size() > kMaxLength ? "..." : "", "\", but a name is 1 to ", kMaxLength,
      " ASCII letters, digits and characters of \"_-./:\", starting with a letter or digit"));
}

}  // namespace waypost
