// Structures that another program wrote to a file as they lay in its memory.
#pragma once

#include <bit>
#include <cstring>
#include <optional>
#include <string_view>
#include <type_traits>

namespace waypost::formats {

static_assert(std::endian::native == std::endian::little, "the files are little-endian");

// Item `index` of an array of T, unless that runs past the end of `bytes`.
template <typename T>
requires std::is_trivially_copyable_v<T> std::optional<T> RecordAt(std::string_view bytes,
                                                                   size_t index = 0) {
  if (index >= bytes.size() / sizeof(T)) return std::nullopt;
  T record;
  std::memcpy(&record, bytes.data() + index * sizeof(T), sizeof(T));
  return record;
}

inline bool HasAt(std::string_view bytes, size_t offset, std::string_view signature) {
  return offset <= bytes.size() && bytes.substr(offset).starts_with(signature);
}

}  // namespace waypost::formats
