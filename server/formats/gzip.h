#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

namespace waypost::formats {

inline bool IsGzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

// What surrounds deflated data.
enum class Wrapper : uint8_t { kGzip, kZlib };

// Passes the inflated data to `take`, piece by piece, until that fails.
absl::Status Inflate(std::string_view input, Wrapper wrapper,
                     absl::FunctionRef<absl::Status(std::string_view)> take);

// Inflates every member of a gzip file. Fails with RESOURCE_EXHAUSTED, before taking the memory,
// if they hold more than `max_bytes`.
absl::StatusOr<std::string> Gunzip(std::string_view bytes, uint64_t max_bytes);

}  // namespace waypost::formats
