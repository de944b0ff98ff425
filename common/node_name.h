#pragma once

#include <charconv>
#include <cstdint>
#include <string_view>

namespace waypost {

// The ids of named nodes lie from this to twice as much, where a double still holds them exactly.
inline constexpr uint64_t kFirstNamedNode = uint64_t{1} << 52;

// A name stands for an id wherever it is given, with no graph at hand. Digits are the id itself,
// and any other text is hashed with FNV-1a. Stored graphs and other languages rely on this rule.
inline uint64_t IdOfNodeName(std::string_view name) {
  uint64_t id = 0;
  const char* end = name.data() + name.size();
  if (const auto read = std::from_chars(name.data(), end, id);
      read.ec == std::errc() && read.ptr == end) {
    return id;
  }
  uint64_t hash = 0xCBF29CE484222325;
  for (const char byte : name) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3;
  return kFirstNamedNode | hash % kFirstNamedNode;
}

}  // namespace waypost
