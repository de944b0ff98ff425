#include "server/formats/tiled/tile_data.h"

#include <zstd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <string>

#include "absl/strings/escaping.h"
#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/gzip.h"
#include "server/formats/text.h"

namespace waypost::formats::tiled {
namespace {

constexpr char kSaveAgain[] = "; save the map again in Tiled";

// Takes the cells of one chunk in order, and insists on their number.
class CellCursor {
 public:
  CellCursor(const Extent& extent, absl::FunctionRef<void(int64_t, int64_t, uint32_t)> visit)
      : extent_(extent), visit_(visit) {}

  absl::Status Take(uint32_t id) {
    if (row_ == extent_.height) return Miscount("more than", extent_.area());
    if ((id & kTileIdBits) != 0) visit_(extent_.x + column_, extent_.y + row_, id);
    if (++column_ == extent_.width) {
      column_ = 0;
      ++row_;
    }
    return absl::OkStatus();
  }

  // Ids are four bytes, little-endian, and may straddle two pieces.
  absl::Status TakeBytes(std::string_view piece) {
    for (const char byte : piece) {
      id_ = id_ >> 8 | uint32_t{static_cast<unsigned char>(byte)} << 24;
      if (++bytes_ % 4 == 0) RETURN_IF_ERROR(Take(id_));
    }
    return absl::OkStatus();
  }

  absl::Status Finish() const {
    if (bytes_ % 4 != 0) return Invalid("the data ends within a tile id", kSaveAgain);
    if (row_ == extent_.height) return absl::OkStatus();
    return Miscount("only", static_cast<uint64_t>(row_ * extent_.width + column_));
  }

  std::string place() const { return absl::StrCat(extent_.x + column_, ",", extent_.y + row_); }

 private:
  absl::Status Miscount(const char* relation, uint64_t count) const {
    return Invalid("the data has ", relation, " ", count, " tiles but the size is ", extent_.width,
                   " x ", extent_.height, kSaveAgain);
  }

  Extent extent_;
  absl::FunctionRef<void(int64_t, int64_t, uint32_t)> visit_;
  int64_t column_ = 0;
  int64_t row_ = 0;
  uint32_t id_ = 0;
  uint64_t bytes_ = 0;
};

absl::Status ReadCsvCells(std::string_view text, CellCursor& cursor) {
  for (text = Trim(text); !text.empty();) {
    const std::string_view id = text.substr(0, text.find(','));
    text.remove_prefix(std::min(id.size() + 1, text.size()));
    const absl::StatusOr<uint32_t> tile = ParseTileId(Trim(id));
    if (!tile.ok()) return Prefixed(tile.status(), "at ", cursor.place(), ", ");
    RETURN_IF_ERROR(cursor.Take(*tile));
  }
  return absl::OkStatus();
}

absl::Status ReadZstdCells(std::string_view packed, uint64_t cells, CellCursor& cursor) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx);
  if (context == nullptr) return absl::ResourceExhaustedError("there is no memory to inflate it");
  // A frame says how much memory to take. Encoders that are not told the size ask for up to 8 MiB.
  const int window_log = std::clamp(static_cast<int>(std::bit_width(cells * 4)), 23, 27);
  ZSTD_DCtx_setParameter(context.get(), ZSTD_d_windowLogMax, window_log);

  std::array<char, 1 << 14> piece{};
  ZSTD_inBuffer input{packed.data(), packed.size(), 0};
  while (true) {
    ZSTD_outBuffer output{piece.data(), piece.size(), 0};
    const size_t wanted = ZSTD_decompressStream(context.get(), &output, &input);
    if (ZSTD_isError(wanted) != 0) {
      return Invalid("the zstd data is damaged (", ZSTD_getErrorName(wanted), ")", kSaveAgain);
    }
    RETURN_IF_ERROR(cursor.TakeBytes({piece.data(), output.pos}));
    if (input.pos < input.size) continue;
    if (wanted == 0) return absl::OkStatus();
    if (output.pos < output.size) return Invalid("the zstd data is cut short", kSaveAgain);
  }
}

absl::Status ReadBase64Cells(const Chunk& chunk, std::string_view compression, CellCursor& cursor) {
  std::string bytes;
  if (!absl::Base64Unescape(chunk.text, &bytes)) {
    return Invalid("the data is not valid base64", kSaveAgain);
  }
  const auto take = [&cursor](std::string_view piece) { return cursor.TakeBytes(piece); };
  if (compression.empty()) return take(bytes);
  if (EqualsIgnoreCase(compression, "zlib") || EqualsIgnoreCase(compression, "gzip")) {
    return Inflate(bytes, IsGzip(bytes) ? Wrapper::kGzip : Wrapper::kZlib, take);
  }
  if (EqualsIgnoreCase(compression, "zstd")) {
    return ReadZstdCells(bytes, chunk.extent.area(), cursor);
  }
  return Invalid("compression is ", Quote(compression), " but must be gzip, zlib, zstd or empty");
}

absl::Status ReadChunk(const Layer& layer, const Chunk& chunk, CellCursor cursor) {
  if (chunk.text.empty()) {
    for (const uint32_t tile : chunk.listed) RETURN_IF_ERROR(cursor.Take(tile));
  } else if (EqualsIgnoreCase(layer.encoding, "csv")) {
    RETURN_IF_ERROR(ReadCsvCells(chunk.text, cursor));
  } else if (EqualsIgnoreCase(layer.encoding, "base64")) {
    RETURN_IF_ERROR(ReadBase64Cells(chunk, layer.compression, cursor));
  } else {
    return Invalid("encoding is ", Quote(layer.encoding), " but must be csv or base64");
  }
  return cursor.Finish();
}

}  // namespace

absl::Status ForEachTile(const Layer& layer,
                         absl::FunctionRef<void(int64_t, int64_t, uint32_t)> visit) {
  for (const Chunk& chunk : layer.chunks) {
    absl::Status status = ReadChunk(layer, chunk, CellCursor(chunk.extent, visit));
    if (layer.chunks.size() == 1) return status;
    RETURN_IF_ERROR(Prefixed(status, "chunk at ", chunk.extent.x, ",", chunk.extent.y, ": "));
  }
  return absl::OkStatus();
}

}  // namespace waypost::formats::tiled
