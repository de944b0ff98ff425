// The one place that knows how text files are saved.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace waypost {

// Whether `bytes` start as text does, in an encoding that DecodeText reads.
bool IsText(std::string_view bytes);

struct Decoded {
  // It was not Unicode, and was read as Windows-1252.
  bool guessed = false;
  // The first line that was read as Windows-1252 but does not look like a Western language.
  std::optional<uint64_t> doubtful_line;
};

// Rewrites text as UTF-8 with no byte-order mark and with "\n" between lines. It may come as UTF-8,
// or as UTF-16 or UTF-32 with or without a mark. Anything else is read as Windows-1252:
// keywords and numbers are ASCII, so another code page changes only comments and labels.
absl::StatusOr<Decoded> DecodeText(std::string& bytes);

}  // namespace waypost
