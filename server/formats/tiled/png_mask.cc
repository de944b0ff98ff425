#include "server/formats/tiled/png_mask.h"

#include <png.h>

#include <csetjmp>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost::formats {
namespace {

constexpr size_t kPixelBytes = 4;

// Whether a pixel of red, green, blue and alpha is darker than mid grey when it lies on white.
bool IsDark(const png_byte* pixel) {
  constexpr int kWhite = 255 * 1000;
  const int luma = 299 * pixel[0] + 587 * pixel[1] + 114 * pixel[2];
  return 2 * (kWhite - luma) * pixel[3] > kWhite * 255;
}

// Reads an image one row at a time, so that it is never in memory as a whole.
class PngReader {
 public:
  explicit PngReader(std::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, Fail, IgnoreWarning)),
        info_(png_create_info_struct(png_)) {}
  PngReader(const PngReader&) = delete;
  PngReader& operator=(const PngReader&) = delete;
  ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  absl::Status ReadHeader() {
    if (info_ == nullptr) return absl::ResourceExhaustedError("there is no memory to read it");
    return Try([this] {
      png_set_read_fn(png_, this, Supply);
      // The caller applies the server's limits, and words the refusal.
      png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
      // Text and colour profiles are skipped, and so never inflated.
      png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_read_info(png_, info_);
    });
  }

  uint32_t width() const { return png_get_image_width(png_, info_); }
  uint32_t height() const { return png_get_image_height(png_, info_); }

  absl::Status Paint(bool dark_blocks, GridBuilder& builder) {
    std::vector<png_byte> row(width() * kPixelBytes);
    return Try([&] {
      png_set_expand(png_);
      png_set_strip_16(png_);
      png_set_gray_to_rgb(png_);
      png_set_add_alpha(png_, 0xFF, PNG_FILLER_AFTER);
      png_read_update_info(png_, info_);
      if (png_get_interlace_type(png_, info_) == PNG_INTERLACE_NONE) {
        PaintPass({0, 0}, {1, 1}, dark_blocks, row.data(), builder);
      } else {
        for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass) {
          PaintPass({PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass)},
                    {PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass)}, dark_blocks, row.data(),
                    builder);
        }
      }
      png_read_end(png_, nullptr);
    });
  }

 private:
  // libpng leaves `work` by longjmp, so nothing in it may have a destructor.
  template <typename Work>
  absl::Status Try(const Work& work) {
    if (setjmp(png_jmpbuf(png_)) != 0) return failure_;
    work();
    return absl::OkStatus();
  }

  // An interlaced image is seven smaller ones, whose pixels lie `step` apart.
  void PaintPass(Cell first, Cell step, bool dark_blocks, png_byte* row, GridBuilder& builder) {
    const auto columns = static_cast<int>(width());
    for (int y = first.y; first.x < columns && y < static_cast<int>(height()); y += step.y) {
      png_read_row(png_, row, nullptr);
      const png_byte* pixel = row;
      for (int x = first.x; x < columns; x += step.x, pixel += kPixelBytes) {
        if (IsDark(pixel) == dark_blocks) builder.Block({x, y});
      }
    }
  }

  static void Supply(png_structp png, png_bytep out, size_t size) {
    std::string_view& rest = static_cast<PngReader*>(png_get_io_ptr(png))->rest_;
    if (size > rest.size()) png_error(png, "cut short");
    std::memcpy(out, rest.data(), size);
    rest.remove_prefix(size);
  }

  static void Fail(png_structp png, png_const_charp cause) {
    constexpr size_t kMaxCauseBytes = 100;
    static_cast<PngReader*>(png_get_error_ptr(png))->failure_ =
        Invalid("the PNG image is damaged (", EscapedStart(cause, kMaxCauseBytes),
                "); copy the file again or export it again");
    png_longjmp(png, 1);
  }

  static void IgnoreWarning(png_structp /*png*/, png_const_charp /*text*/) {}

  std::string_view rest_;
  absl::Status failure_;
  png_structp png_;
  png_infop info_;
};

absl::StatusOr<Graph> ReadMask(const Upload& upload) {
  PngReader reader(upload.file.bytes);
  RETURN_IF_ERROR(reader.ReadHeader());
  v1::Grid header;
  header.set_width(reader.width());
  header.set_height(reader.height());
  ApplyGridOptions(upload.options, header);
  ASSIGN_OR_RETURN(const GridSettings settings, FromProto(header));
  ASSIGN_OR_RETURN(GridBuilder builder, GridBuilder::Create(settings, upload.limits));
  RETURN_IF_ERROR(reader.Paint(!upload.options.invert(), builder));
  return std::move(builder).Build();
}

}  // namespace

absl::StatusOr<Graph> ReadPngMask(const Upload& upload) {
  return InFile(upload.file, ReadMask(upload));
}

}  // namespace waypost::formats
