// Writes small glTF files.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace waypost::testing {

template <typename Number>
std::string PackNumbers(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

// Four corners of a floor of 8 x 4 at the origin, six indices that go anticlockwise from above,
// and the same corners as normalized shorts of a unit square, 8 bytes apart.
inline std::string FloorBuffer() {
  return PackNumbers<float>({0, 0, 0, 0, 0, 4, 8, 0, 0, 8, 0, 4}) +
         PackNumbers<uint16_t>({0, 1, 2, 2, 1, 3}) +
         PackNumbers<int16_t>({0, 0, 0, 9, 0, 0, 32767, 9, 32767, 0, 0, 9, 32767, 0, 32767, 9});
}

// Mesh 0 has indices, 1 is a strip, 2 is quantized, and 3 has its last corner moved to its second
// by a sparse accessor. `buffer` is the members of the buffer, and `rest` holds the nodes.
inline std::string FloorJson(const std::string& rest, const std::string& buffer) {
  return absl::StrCat(R"({"asset": {"version": "2.0"}, "buffers": [{)", buffer, R"(}],
  "bufferViews": [{"buffer": 0, "byteLength": 60},
                  {"buffer": 0, "byteOffset": 60, "byteLength": 32, "byteStride": 8}],
  "accessors": [
    {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
    {"bufferView": 0, "byteOffset": 48, "componentType": 5123, "count": 6, "type": "SCALAR"},
    {"bufferView": 1, "componentType": 5122, "normalized": true, "count": 4, "type": "VEC3"},
    {"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3", "sparse": {"count": 1,
     "indices": {"bufferView": 0, "byteOffset": 58, "componentType": 5123},
     "values": {"bufferView": 0, "byteOffset": 12}}}],
  "materials": [{"name": "mud"}],
  "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "material": 0}]},
             {"primitives": [{"attributes": {"POSITION": 0}, "mode": 5},
                             {"attributes": {"POSITION": 0}, "mode": 1}]},
             {"primitives": [{"attributes": {"POSITION": 2}, "indices": 1}]},
             {"primitives": [{"attributes": {"POSITION": 3}, "indices": 1}]}], )",
                      rest, "}");
}

inline std::string FloorGltf(const std::string& rest) {
  return FloorJson(rest, absl::StrCat(R"("uri": "data:application/octet-stream;base64,)",
                                      absl::Base64Escape(FloorBuffer()), "\""));
}

inline std::string FloorGlb(const std::string& rest) {
  std::string json = FloorJson(rest, R"("byteLength": 92)");
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const auto size = [](size_t bytes) {
    return PackNumbers<uint32_t>({static_cast<uint32_t>(bytes)});
  };
  const std::string chunks = size(json.size()) + "JSON" + json + size(FloorBuffer().size()) +
                             std::string("BIN\0", 4) + FloorBuffer();
  return "glTF" + size(2) + size(12 + chunks.size()) + chunks;
}

}  // namespace waypost::testing
