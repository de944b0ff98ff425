#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace waypost::store {

// One Zstandard frame that states its size.
std::string Pack(std::string_view bytes);
// Fails with DATA_LOSS.
absl::StatusOr<std::string> Unpack(std::string_view packed);

// The CRC-32 of `numbers`, each as eight bytes with the lowest first, and then of `bytes`. The
// numbers say where the bytes belong, so that a sound row in the wrong place is noticed too.
uint32_t Checksum(std::initializer_list<uint64_t> numbers, std::string_view bytes);

}  // namespace waypost::store
