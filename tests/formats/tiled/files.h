// Writes Tiled maps and PNG images from drawings.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace waypost::testing {

// `method` is "gzip", "zlib", "zstd" or empty.
std::string Compress(std::string_view bytes, std::string_view method);

struct LayerFormat {
  std::string_view encoding;  // Empty for a list of ids.
  std::string_view compression;
};

inline constexpr std::array<LayerFormat, 6> kLayerFormats{{{"", ""},
                                                           {"csv", ""},
                                                           {"base64", ""},
                                                           {"base64", "gzip"},
                                                           {"base64", "zlib"},
                                                           {"base64", "zstd"}}};

struct DrawnLayer {
  std::string path;  // "a/b" is layer b in a group a of its own.
  // '.' is no tile, '#' a tile, 'H' a flipped tile, and 'f' every flip flag on no tile.
  std::vector<std::string> rows;
  // In an infinite map, where the layer starts. Each row is a chunk.
  int x = 0;
  int y = 0;
};

struct DrawnMap {
  std::vector<DrawnLayer> layers;  // The first gives the map its size.
  LayerFormat format = {"csv", ""};
  std::map<std::string, std::string> settings = {};  // By default, square tiles of 32 pixels.
  bool infinite = false;
};

std::string Tmx(const DrawnMap& map);
std::string Tmj(const DrawnMap& map);

struct PngHeader {
  uint32_t width = 0;
  uint32_t height = 0;
  int colour_type = 0;
  int depth = 0;
  bool interlaced = false;
};

// Each colour type with each depth that it allows.
inline constexpr std::array<std::pair<int, int>, 15> kPngKinds{{{0, 1},
                                                                {0, 2},
                                                                {0, 4},
                                                                {0, 8},
                                                                {0, 16},
                                                                {2, 8},
                                                                {2, 16},
                                                                {3, 1},
                                                                {3, 2},
                                                                {3, 4},
                                                                {3, 8},
                                                                {4, 8},
                                                                {4, 16},
                                                                {6, 8},
                                                                {6, 16}}};

std::string PngChunk(std::string_view type, std::string_view data);
// Each of the `scanlines` starts with its filter byte. `chunks` go before them.
std::string Png(const PngHeader& header, std::string_view scanlines, std::string_view chunks = "");
// '#' is black and '.' is white.
std::string MaskPng(const std::vector<std::string>& rows, int colour_type, int depth,
                    bool interlaced = false);
void MendPngChecksums(std::string& file);

}  // namespace waypost::testing
