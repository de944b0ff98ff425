#include "server/base/stable_hash.h"

#include <xxhash.h>

namespace waypost {

uint64_t StableHash(uint64_t seed, std::span<const std::byte> bytes) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace waypost
