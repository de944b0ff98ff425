#include "client/cli/input/slow_log.h"

#include <google/protobuf/util/json_util.h>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/cli/input/files.h"
#include "client/cli/input/text_lines.h"
#include "common/status_macros.h"

namespace waypost::cli {

absl::StatusOr<SlowLog> ReadSlowLog(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadWholeFile(path));
  RETURN_IF_ERROR(CheckNotGzipped(path, bytes));
  const std::string text = ToUtf8(bytes);
  SlowLog log;
  size_t number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    if (absl::StripAsciiWhitespace(line).empty()) continue;
    SlowLogEntry& entry = log.entries.emplace_back();
    entry.line = number;
    const auto parsed =
        google::protobuf::util::JsonStringToMessage(std::string(line), &entry.logged);
    if (parsed.ok() && entry.logged.query_case() != v1::SlowQuery::QUERY_NOT_SET) continue;
    const bool unended = line.data() + line.size() == text.data() + text.size();
    if (!parsed.ok() && unended && line.front() == '{' && log.entries.size() > 1) {
      log.entries.pop_back();
      log.torn_line = number;
      break;
    }
    const std::string cause = parsed.ok() ? "it holds no query" : parsed.message().ToString();
    return absl::InvalidArgumentError(
        absl::StrCat(path, ": line ", number,
                     " is not an entry of a slow-query log: ", cause.substr(0, cause.find('\n'))));
  }
  return log;
}

}  // namespace waypost::cli
