#include "server/access/token_file.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "server/catalog/graph_name.h"

namespace waypost {
namespace {

constexpr size_t kMinTokenLength = 24;
constexpr size_t kMaxTokenLength = 512;
// No name is as long as a token, so a token in the name's column is refused and never logged.
constexpr size_t kMaxClientLength = kMinTokenLength - 1;

bool IsMadeOf(const std::string& word, absl::string_view marks) {
  return std::ranges::all_of(word, [&](char c) {
    return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
           marks.find(c) != absl::string_view::npos;
  });
}

absl::StatusOr<TokenEntry> ParseTokenLine(const std::vector<std::string>& words) {
  if (words.size() != 4) {
    return absl::InvalidArgumentError(
        absl::StrCat("it needs the 4 columns NAME ROLE GRAPHS TOKEN, but has ", words.size()));
  }
  TokenEntry entry = {words[3], {words[0], words[1] == "read-only", words[2]}};
  if (words[0].size() > kMaxClientLength || !IsMadeOf(words[0], "_-.")) {
    return absl::InvalidArgumentError(absl::StrCat("NAME must be at most ", kMaxClientLength,
                                                   " letters, digits and characters of \"_-.\""));
  }
  if (words[1] != "read-only" && words[1] != "read-write") {
    return absl::InvalidArgumentError("ROLE must be read-only or read-write");
  }
  std::string& prefix = entry.rights.prefix;
  prefix.pop_back();
  if (words[2].back() != '*' || (!prefix.empty() && !CheckGraphName(prefix).ok())) {
    return absl::InvalidArgumentError(
        "GRAPHS must be * for all, or the start of a graph's name and then *, as in eu/*");
  }
  if (entry.token.size() < kMinTokenLength || entry.token.size() > kMaxTokenLength ||
      !IsMadeOf(entry.token, "_-.~+/=")) {
    return absl::InvalidArgumentError(
        absl::StrCat("TOKEN must be ", kMinTokenLength, " to ", kMaxTokenLength,
                     " letters, digits and characters of \"_-.~+/=\"; make one with `openssl rand "
                     "-hex 32`"));
  }
  return entry;
}

}  // namespace

absl::StatusOr<std::vector<TokenEntry>> ParseTokenFile(absl::string_view text) {
  if (text.find('\0') != absl::string_view::npos) {
    return absl::InvalidArgumentError("it is binary or UTF-16; save it as UTF-8");
  }
  absl::ConsumePrefix(&text, "\xef\xbb\xbf");
  std::vector<TokenEntry> entries;
  absl::flat_hash_map<std::string, size_t> lines_of_tokens;
  size_t number = 0;
  const std::string lines = absl::StrReplaceAll(text, {{"\r\n", "\n"}, {"\r", "\n"}});
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    ++number;
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t"), absl::SkipEmpty());
    if (words.empty()) continue;
    absl::StatusOr<TokenEntry> entry = ParseTokenLine(words);
    if (!entry.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("line ", number, ": ", entry.status().message()));
    }
    if (const auto [first, added] = lines_of_tokens.try_emplace(entry->token, number); !added) {
      return absl::InvalidArgumentError(
          absl::StrCat("line ", number, ": its token is also on line ", first->second));
    }
    entries.push_back(*std::move(entry));
  }
  return entries;
}

}  // namespace waypost
