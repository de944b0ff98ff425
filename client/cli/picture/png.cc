#include "client/cli/picture/png.h"

#include <cairo.h>

#include <cmath>
#include <cstring>
#include <memory>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "client/cli/picture/markup.h"

namespace waypost::cli {
namespace {

using Surface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

Surface MakeSurface(double width, double height) {
  return {cairo_image_surface_create(CAIRO_FORMAT_RGB24, static_cast<int>(std::ceil(width)),
                                     static_cast<int>(std::ceil(height))),
          cairo_surface_destroy};
}

Surface SurfaceOf(const Bitmap& bitmap) {
  Surface surface = MakeSurface(bitmap.width, bitmap.height);
  // A row of 32-bit pixels has no padding.
  if (unsigned char* data = cairo_image_surface_get_data(surface.get())) {
    std::memcpy(data, bitmap.pixels.data(), bitmap.pixels.size() * sizeof(Rgb));
    cairo_surface_mark_dirty(surface.get());
  }
  return surface;
}

absl::StatusOr<std::string> EncodePng(const Surface& surface, cairo_status_t status) {
  const auto append = [](void* to, const unsigned char* data, unsigned int size) {
    static_cast<std::string*>(to)->append(reinterpret_cast<const char*>(data), size);
    return CAIRO_STATUS_SUCCESS;
  };
  std::string bytes;
  if (status == CAIRO_STATUS_SUCCESS) {
    status = cairo_surface_write_to_png_stream(surface.get(), append, &bytes);
  }
  if (status == CAIRO_STATUS_SUCCESS) return bytes;
  return absl::InternalError(absl::StrCat("cannot draw: ", cairo_status_to_string(status)));
}

// Cairo keeps its first error and then does nothing, so only Finish checks.
class Painter {
 public:
  Painter(Spot size, double scale)
      : surface_(MakeSurface(size.x * scale, size.y * scale)),
        cairo_(cairo_create(surface_.get())) {
    cairo_scale(cairo_, scale, scale);
    cairo_set_line_join(cairo_, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_cap(cairo_, CAIRO_LINE_CAP_ROUND);
  }
  ~Painter() { cairo_destroy(cairo_); }
  Painter(const Painter&) = delete;
  Painter& operator=(const Painter&) = delete;

  void PaintPage(const Picture& picture) {
    Use(0xFFFFFF);
    cairo_paint(cairo_);
    cairo_save(cairo_);
    cairo_translate(cairo_, picture.map_corner.x, picture.map_corner.y);
    cairo_rectangle(cairo_, 0, 0, picture.map_size.x, picture.map_size.y);
    cairo_clip(cairo_);
    PaintWorld(picture);
    for (const Layer& layer : picture.route) Paint(layer);
    cairo_restore(cairo_);
    for (const Layer& layer : picture.margin) Paint(layer);
    for (const Label& label : picture.labels) Paint(label);
  }

  void PaintWorld(const Picture& picture) {
    Use(picture.backdrop);
    cairo_paint(cairo_);
    if (!picture.cells.pixels.empty()) {
      cairo_save(cairo_);
      cairo_scale(cairo_, picture.cells.zoom, picture.cells.zoom);
      cairo_set_source_surface(cairo_, SurfaceOf(picture.cells).get(), 0, 0);
      cairo_pattern_set_filter(cairo_get_source(cairo_), CAIRO_FILTER_NEAREST);
      cairo_paint(cairo_);
      cairo_restore(cairo_);
    }
    for (const Layer& layer : picture.world) Paint(layer);
  }

  absl::StatusOr<std::string> Finish() { return EncodePng(surface_, cairo_status(cairo_)); }

 private:
  void Use(Rgb colour, double opacity = 1) {
    const auto part = [colour](int shift) { return (colour >> shift & 0xFF) / 255.0; };
    cairo_set_source_rgba(cairo_, part(16), part(8), part(0), opacity);
  }

  void Paint(const Layer& layer) {
    const Brush& brush = layer.brush;
    const double dash = 3 * brush.width;
    cairo_set_dash(cairo_, &dash, brush.dashed ? 1 : 0, 0);
    cairo_set_line_width(cairo_, brush.width);
    // Shape by shape, since the time for one path grows with the square of its crossings.
    for (const std::vector<Spot>& outline : layer.outlines) {
      for (const Spot corner : outline) cairo_line_to(cairo_, corner.x, corner.y);
      cairo_close_path(cairo_);
      FillAndStroke(brush);
    }
    for (const auto& [from, to] : layer.lines) {
      cairo_move_to(cairo_, from.x, from.y);
      cairo_line_to(cairo_, to.x, to.y);
      FillAndStroke({.stroke = brush.stroke});
    }
    for (const Spot dot : layer.dots) {
      cairo_arc(cairo_, dot.x, dot.y, layer.radius, 0, 2 * std::numbers::pi);
      FillAndStroke(brush);
    }
  }

  void FillAndStroke(const Brush& brush) {
    if (brush.fill) {
      Use(*brush.fill, brush.fill_opacity);
      cairo_fill_preserve(cairo_);
    }
    if (brush.stroke) {
      Use(*brush.stroke);
      cairo_stroke_preserve(cairo_);
    }
    cairo_new_path(cairo_);
  }

  void Paint(const Label& label) {
    const std::string text = ToPrintable(label.text);
    cairo_select_font_face(cairo_, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           label.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo_, label.size);
    cairo_text_extents_t extents{};
    cairo_text_extents(cairo_, text.c_str(), &extents);
    cairo_move_to(cairo_, std::round(label.at.x - label.anchor * extents.x_advance), label.at.y);
    cairo_text_path(cairo_, text.c_str());
    if (label.halo) {
      cairo_set_dash(cairo_, nullptr, 0, 0);
      cairo_set_line_width(cairo_, 3.5);
      Use(0xFFFFFF);
      cairo_stroke_preserve(cairo_);
    }
    FillAndStroke({.fill = label.colour});
  }

  Surface surface_;
  cairo_t* const cairo_;
};

}  // namespace

absl::StatusOr<std::string> BitmapToPng(const Bitmap& bitmap) {
  return EncodePng(SurfaceOf(bitmap), CAIRO_STATUS_SUCCESS);
}

absl::StatusOr<std::string> WorldToPng(const Picture& picture, double scale) {
  Painter painter(picture.map_size, scale);
  painter.PaintWorld(picture);
  return painter.Finish();
}

absl::StatusOr<std::string> ToPng(const Picture& picture) {
  Painter painter(picture.size, 1);
  painter.PaintPage(picture);
  return painter.Finish();
}

}  // namespace waypost::cli
