#pragma once

// Hashes that are the same in every run, which Abseil's are not.

#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

namespace waypost {

// `seed` may be the hash of what came before.
uint64_t StableHash(uint64_t seed, std::span<const std::byte> bytes);

template <typename... Numbers>
requires(std::is_arithmetic_v<Numbers>&&...) uint64_t
    StableHashOf(uint64_t seed, Numbers... numbers) {
  ((seed = StableHash(seed, std::as_bytes(std::span(&numbers, 1)))), ...);
  return seed;
}

}  // namespace waypost
