#include "server/store/packing.h"

#include <zlib.h>
#include <zstd.h>

#include <memory>
#include <new>

namespace waypost::store {

std::string Pack(std::string_view bytes) {
  constexpr int kFastestLevel = 1;
  // Left unfilled, so that the part that is not needed is never touched.
  const size_t room = ZSTD_compressBound(bytes.size());
  const auto packed = std::make_unique_for_overwrite<char[]>(room);
  const size_t size = ZSTD_compress(packed.get(), room, bytes.data(), bytes.size(), kFastestLevel);
  // With room for the worst case, it can lack nothing but memory.
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  return {packed.get(), size};
}

absl::StatusOr<std::string> Unpack(std::string_view packed) {
  // No frame shrinks its content by more. The codes for a bad frame are huge, and fail this too.
  constexpr uint64_t kBestRatio = 1 << 16;
  const uint64_t size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (size / kBestRatio <= packed.size()) {
    std::string bytes(size, '\0');
    if (ZSTD_decompress(bytes.data(), size, packed.data(), packed.size()) == size) return bytes;
  }
  return absl::DataLossError("its content cannot be decompressed");
}

uint32_t Checksum(std::initializer_list<uint64_t> numbers, std::string_view bytes) {
  uLong sum = 0;
  for (const uint64_t number : numbers) {
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(&number), sizeof number);
  }
  if (!bytes.empty()) {
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
  }
  return static_cast<uint32_t>(sum);
}

}  // namespace waypost::store
