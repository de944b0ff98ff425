#pragma once

// Reads text files however they were saved.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::cli {

// The lines of a text file whose meaning is all in ASCII, however it was saved: in UTF-8, UTF-16,
// UTF-32 or a code page, with or without a byte-order mark, and with any kind of line end. A
// no-break space becomes a space, and any other character beyond ASCII one or more '?'.
std::vector<std::string> AsciiLines(std::string_view bytes);
// As DecodeText.
std::string ToUtf8(std::string_view bytes);

// Refuses to guess a code page, for a file in which a wrong letter would name something else.
absl::StatusOr<std::string> ReadUnicode(std::string_view bytes);
absl::Status CheckNotGzipped(const std::string& name, std::string_view bytes);

// A finite number, with a decimal point or comma.
std::optional<double> ReadNumber(std::string word);
size_t CountDecimals(const std::string& number);

}  // namespace waypost::cli
