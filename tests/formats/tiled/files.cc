#include "tests/formats/tiled/files.h"

#define ZLIB_CONST
#include <png.h>
#include <zlib.h>
#include <zstd.h>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace waypost::testing {
namespace {

using Rows = std::vector<std::string>;
using Fields = std::map<std::string, std::string>;

std::string BigEndian(size_t number) {
  return {static_cast<char>(number >> 24), static_cast<char>(number >> 16),
          static_cast<char>(number >> 8), static_cast<char>(number)};
}

std::vector<uint32_t> IdsOf(const Rows& rows) {
  std::vector<uint32_t> ids;
  for (const char cell : absl::StrJoin(rows, "")) {
    ids.push_back(cell == '#' ? 256 : cell == 'H' ? 0x8000'0001 : cell == 'f' ? 0xF000'0000 : 0);
  }
  return ids;
}

std::string Base64Of(const Rows& rows, const LayerFormat& format) {
  std::string bytes;
  for (const uint32_t id : IdsOf(rows)) {
    const std::string big = BigEndian(id);
    bytes.append(big.rbegin(), big.rend());
  }
  return absl::Base64Escape(Compress(bytes, format.compression));
}

Fields SizeOf(const Rows& rows) {
  return {{"width", absl::StrCat(rows[0].size())}, {"height", absl::StrCat(rows.size())}};
}

Fields FieldsOf(const DrawnMap& map) {
  Fields fields = map.settings;
  fields.merge(SizeOf(map.layers[0].rows));
  fields.insert({{"orientation", "orthogonal"}, {"tilewidth", "32"}, {"tileheight", "32"}});
  return fields;
}

Fields FieldsOf(const LayerFormat& format) {
  Fields fields;
  if (!format.encoding.empty()) fields["encoding"] = format.encoding;
  if (!format.compression.empty()) fields["compression"] = format.compression;
  return fields;
}

Fields ChunkOfRow(const DrawnLayer& layer, size_t row) {
  Fields fields = SizeOf({layer.rows[row]});
  fields["x"] = absl::StrCat(layer.x);
  fields["y"] = absl::StrCat(layer.y + static_cast<int>(row));
  return fields;
}

std::string Element(const char* name, const Fields& attributes, const std::string& content) {
  std::string text = absl::StrCat("<", name);
  for (const auto& [key, value] : attributes) absl::StrAppend(&text, " ", key, "=\"", value, "\"");
  return absl::StrCat(text, ">\n", content, "</", name, ">\n");
}

std::string XmlCells(const Rows& rows, const LayerFormat& format) {
  if (format.encoding == "csv") return absl::StrJoin(IdsOf(rows), ",") + "\n";
  if (format.encoding == "base64") return "   " + Base64Of(rows, format) + "\n";
  std::string text;
  for (const uint32_t id : IdsOf(rows)) {
    text += id == 0 ? "<tile/>" : absl::StrCat("<tile gid=\"", id, "\"/>");
  }
  return text;
}

// `first` is a member as it is written. Tiled too puts the cells before what describes them.
std::string Object(const std::string& first, const Fields& members) {
  std::string text = "{" + first;
  for (const auto& [key, value] : members) {
    const bool is_number = value.find_first_not_of("-0123456789") == std::string::npos;
    const char* quote = is_number ? "" : "\"";
    absl::StrAppend(&text, ",\n\"", key, "\":", quote, value, quote);
  }
  return text + "}";
}

std::string List(const char* key, const std::vector<std::string>& items) {
  return absl::StrCat("\"", key, "\":[", absl::StrJoin(items, ","), "]");
}

std::string JsonCells(const Rows& rows, const LayerFormat& format) {
  if (format.encoding == "base64") return "\"data\":\"" + Base64Of(rows, format) + "\"";
  return List("data", {absl::StrJoin(IdsOf(rows), ",")});
}

// The pixels of one row that a pass holds, packed after a filter byte.
std::string Scanline(std::string_view cells, int colour_type, int depth) {
  const size_t colours = (colour_type & 3) == PNG_COLOR_TYPE_RGB ? 3 : 1;
  const size_t alphas = (colour_type & PNG_COLOR_MASK_ALPHA) != 0 ? 1 : 0;
  std::vector<bool> bits;
  for (const char cell : cells) {
    // A palette has white first, so that an index taken for a shade would show.
    const bool ones = (cell == '.') != (colour_type == PNG_COLOR_TYPE_PALETTE);
    bits.insert(bits.end(), colours * static_cast<size_t>(depth), ones);
    bits.insert(bits.end(), alphas * static_cast<size_t>(depth), true);
  }
  std::string line(1 + (bits.size() + 7) / 8, '\0');
  for (size_t i = 0; i < bits.size(); ++i) {
    if (bits[i]) line[1 + i / 8] = static_cast<char>(line[1 + i / 8] | 0x80 >> i % 8);
  }
  return line;
}

}  // namespace

std::string Compress(std::string_view bytes, std::string_view method) {
  if (method.empty()) return std::string(bytes);
  std::string packed(2 * bytes.size() + 100, '\0');
  if (method == "zstd") {
    packed.resize(ZSTD_compress(packed.data(), packed.size(), bytes.data(), bytes.size(), 1));
    return packed;
  }
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + (method == "gzip" ? 16 : 0), 8,
               Z_DEFAULT_STRATEGY);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string Tmx(const DrawnMap& map) {
  std::string content = "<tileset firstgid=\"1\" source=\"absent.tsx\"/>\n";
  for (const DrawnLayer& layer : map.layers) {
    std::string cells = map.infinite ? "" : XmlCells(layer.rows, map.format);
    for (size_t row = 0; map.infinite && row < layer.rows.size(); ++row) {
      cells += Element("chunk", ChunkOfRow(layer, row), XmlCells({layer.rows[row]}, map.format));
    }
    std::vector<std::string> names = absl::StrSplit(layer.path, '/');
    Fields fields = SizeOf(layer.rows);
    fields["name"] = names.back();
    std::string text = Element("layer", fields, Element("data", FieldsOf(map.format), cells));
    for (names.pop_back(); !names.empty(); names.pop_back()) {
      text = Element("group", {{"name", names.back()}}, text);
    }
    content += text;
  }
  Fields fields = FieldsOf(map);
  fields["infinite"] = map.infinite ? "1" : "0";
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + Element("map", fields, content);
}

std::string Tmj(const DrawnMap& map) {
  std::vector<std::string> layers;
  for (const DrawnLayer& layer : map.layers) {
    std::vector<std::string> chunks;
    for (size_t row = 0; map.infinite && row < layer.rows.size(); ++row) {
      chunks.push_back(Object(JsonCells({layer.rows[row]}, map.format), ChunkOfRow(layer, row)));
    }
    std::vector<std::string> names = absl::StrSplit(layer.path, '/');
    Fields fields = SizeOf(layer.rows);
    fields.merge(FieldsOf(map.format));
    fields.insert({{"name", names.back()}, {"type", "tilelayer"}});
    std::string text =
        Object(map.infinite ? List("chunks", chunks) : JsonCells(layer.rows, map.format), fields);
    for (names.pop_back(); !names.empty(); names.pop_back()) {
      text = Object(List("layers", {text}), {{"name", names.back()}, {"type", "group"}});
    }
    layers.push_back(text);
  }
  return Object(
      absl::StrCat("\"infinite\":", map.infinite ? "true," : "false,", List("layers", layers), ",",
                   List("tilesets", {R"({"firstgid":1,"source":"absent.tsj"})"})),
      FieldsOf(map));
}

std::string PngChunk(std::string_view type, std::string_view data) {
  const std::string body = std::string(type).append(data);
  const uLong sum = crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size());
  return BigEndian(data.size()) + body + BigEndian(sum);
}

std::string Png(const PngHeader& header, std::string_view scanlines, std::string_view chunks) {
  const std::string kind{static_cast<char>(header.depth), static_cast<char>(header.colour_type), 0,
                         0, static_cast<char>(header.interlaced)};
  return absl::StrCat("\x89PNG\r\n\x1A\n",
                      PngChunk("IHDR", BigEndian(header.width) + BigEndian(header.height) + kind),
                      std::string(chunks), PngChunk("IDAT", Compress(scanlines, "zlib")),
                      PngChunk("IEND", ""));
}

std::string MaskPng(const Rows& rows, int colour_type, int depth, bool interlaced) {
  // The pass of each pixel, as the PNG specification draws them.
  constexpr std::array<std::string_view, 8> kAdam7{"16462646", "77777777", "56565656", "77777777",
                                                   "36463646", "77777777", "56565656", "77777777"};
  std::string scanlines;
  for (char pass = '1'; pass <= (interlaced ? '7' : '1'); ++pass) {
    for (size_t y = 0; y < rows.size(); ++y) {
      std::string cells;
      for (size_t x = 0; x < rows[y].size(); ++x) {
        if (!interlaced || kAdam7[y % 8][x % 8] == pass) cells += rows[y][x];
      }
      if (!cells.empty()) scanlines += Scanline(cells, colour_type, depth);
    }
  }
  std::string palette;
  if (colour_type == PNG_COLOR_TYPE_PALETTE) {
    palette = PngChunk("PLTE", "\xFF\xFF\xFF" + std::string((size_t{3} << depth) - 3, '\0'));
  }
  return Png({static_cast<uint32_t>(rows[0].size()), static_cast<uint32_t>(rows.size()),
              colour_type, depth, interlaced},
             scanlines, palette);
}

void MendPngChecksums(std::string& file) {
  constexpr size_t kFrameBytes = 12;
  for (size_t at = 8; at + kFrameBytes <= file.size();) {
    const size_t size = png_get_uint_32(reinterpret_cast<const png_byte*>(&file[at]));
    if (size > file.size() - at - kFrameBytes) return;
    const std::string chunk = PngChunk(file.substr(at + 4, 4), file.substr(at + 8, size));
    file.replace(at, chunk.size(), chunk);
    at += chunk.size();
  }
}

}  // namespace waypost::testing
