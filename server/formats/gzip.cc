#include "server/formats/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <limits>
#include <memory>

#include "common/status_macros.h"
#include "server/formats/errors.h"

namespace waypost::formats {

absl::Status Inflate(std::string_view input, Wrapper wrapper,
                     absl::FunctionRef<absl::Status(std::string_view)> take) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  constexpr uInt kPieceBytes = 1 << 16;
  const bool is_gzip = wrapper == Wrapper::kGzip;
  const char* data = is_gzip ? "the gzip data" : "the zlib data";
  z_stream stream{};
  if (inflateInit2(&stream, is_gzip ? kGzipWindow : MAX_WBITS) != Z_OK) {
    return absl::ResourceExhaustedError("there is no memory to inflate the file");
  }
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);

  std::string piece(kPieceBytes, '\0');
  while (true) {
    const size_t offered = std::min<size_t>(input.size(), std::numeric_limits<uInt>::max());
    stream.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = kPieceBytes;
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result == Z_BUF_ERROR) return Invalid(data, " is cut short; copy the file again");
    if (result != Z_OK && result != Z_STREAM_END) {
      return Invalid(data, " is damaged (", stream.msg != nullptr ? stream.msg : "unreadable",
                     "); copy the file again");
    }
    input.remove_prefix(offered - stream.avail_in);
    RETURN_IF_ERROR(take({piece.data(), kPieceBytes - stream.avail_out}));
    if (result == Z_STREAM_END) {
      // Archivers pad with zeros; anything else must be another member.
      if (input.find_first_not_of('\0') == std::string_view::npos) return absl::OkStatus();
      inflateReset(&stream);
    }
  }
}

absl::StatusOr<std::string> Gunzip(std::string_view bytes, uint64_t max_bytes) {
  // The size in a gzip trailer wraps at 4 GiB and may lie, so a dry run measures it.
  uint64_t size = 0;
  RETURN_IF_ERROR(Inflate(bytes, Wrapper::kGzip, [&](std::string_view piece) {
    size += piece.size();
    if (size <= max_bytes) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("the file inflates to over ", max_bytes, " bytes"));
  }));

  std::string inflated;
  inflated.reserve(size);
  RETURN_IF_ERROR(Inflate(bytes, Wrapper::kGzip, [&](std::string_view piece) {
    inflated += piece;
    return absl::OkStatus();
  }));
  return inflated;
}

}  // namespace waypost::formats
