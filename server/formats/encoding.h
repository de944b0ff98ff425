// The one place that knows how text files are saved.
#pragma once

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace waypost::formats {

// Whether `bytes` start as text does, in an encoding that DecodeText reads.
bool IsText(std::string_view bytes);

// Rewrites text as UTF-8 with no byte-order mark and with "\n" between lines. It may come as UTF-8,
// as UTF-16 with or without a mark, or as UTF-32 with one. Anything else is read as Windows-1252:
// keywords and numbers are ASCII, so another code page changes only comments and labels.
absl::Status DecodeText(std::string& bytes);

}  // namespace waypost::formats
