#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/cli/picture/markup.h"
#include "client/cli/picture/picture.h"
#include "client/cli/picture/png.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

// About 1 MB of text, which a browser still draws at once.
constexpr size_t kMostVectorPoints = 80'000;
// An embedded world is up to twice as fine as the page, within this many pixels a side.
constexpr double kLargestEmbedded = 1400;

std::string Pair(Spot at) { return absl::StrCat(Pixels(at.x), " ", Pixels(at.y)); }

size_t PointCount(const std::vector<Layer>& layers) {
  size_t count = 0;
  for (const Layer& layer : layers) {
    count += 2 * layer.lines.size() + 3 * layer.dots.size();
    for (const std::vector<Spot>& outline : layer.outlines) count += outline.size();
  }
  return count;
}

std::string AttributesOf(const Brush& brush) {
  std::string text = absl::StrCat(" fill=\"", brush.fill ? HexColour(*brush.fill) : "none", "\"");
  if (brush.fill_opacity < 1) absl::StrAppend(&text, " fill-opacity=\"", brush.fill_opacity, "\"");
  if (!brush.stroke) return text;
  absl::StrAppendFormat(&text, R"( stroke="%s" stroke-width="%.3g")", HexColour(*brush.stroke),
                        brush.width);
  if (brush.dashed) absl::StrAppend(&text, " stroke-dasharray=\"", Pixels(3 * brush.width), "\"");
  return text;
}

void AppendLayers(const std::vector<Layer>& layers, std::string& svg) {
  for (const Layer& layer : layers) {
    absl::StrAppend(&svg, "<g class=\"", EscapeMarkup(layer.name), "\"", AttributesOf(layer.brush),
                    ">");
    for (const std::vector<Spot>& outline : layer.outlines) {
      svg += "<path d=\"M";
      for (const Spot corner : outline) absl::StrAppend(&svg, " ", Pair(corner));
      svg += "Z\"/>";
    }
    if (!layer.lines.empty()) {
      svg += R"(<path fill="none" d=")";
      std::optional<Spot> pen;
      for (const auto& [from, to] : layer.lines) {
        absl::StrAppend(&svg, pen == from ? "" : "M" + Pair(from), "L", Pair(to));
        pen = to;
      }
      svg += "\"/>";
    }
    for (const Spot dot : layer.dots) {
      absl::StrAppendFormat(&svg, R"(<circle cx="%s" cy="%s" r="%s"/>)", Pixels(dot.x),
                            Pixels(dot.y), Pixels(layer.radius));
    }
    svg += "</g>\n";
  }
}

void AppendImage(const std::string& png, Spot size, bool blocky, std::string& svg) {
  absl::StrAppendFormat(
      &svg,
      R"(<image width="%s" height="%s" preserveAspectRatio="none"%s href="data:image/png;base64,%s"/>)",
      Pixels(size.x), Pixels(size.y),
      blocky ? R"( image-rendering="optimizeSpeed" style="image-rendering:pixelated")" : "",
      absl::Base64Escape(png));
  svg += '\n';
}

absl::Status AppendWorld(const Picture& picture, std::string& svg) {
  if (PointCount(picture.world) > kMostVectorPoints) {
    const double side = std::max(picture.map_size.x, picture.map_size.y);
    ASSIGN_OR_RETURN(const std::string png,
                     WorldToPng(picture, std::clamp(kLargestEmbedded / side, 1.0, 2.0)));
    AppendImage(png, picture.map_size, /*blocky=*/false, svg);
    return absl::OkStatus();
  }
  absl::StrAppendFormat(&svg, "<rect width=\"%s\" height=\"%s\" fill=\"%s\"/>\n",
                        Pixels(picture.map_size.x), Pixels(picture.map_size.y),
                        HexColour(picture.backdrop));
  if (!picture.cells.pixels.empty()) {
    ASSIGN_OR_RETURN(const std::string png, BitmapToPng(picture.cells));
    AppendImage(png, picture.map_size, picture.cells.zoom > 1, svg);
  }
  AppendLayers(picture.world, svg);
  return absl::OkStatus();
}

void AppendLabel(const Label& label, std::string& svg) {
  absl::StrAppendFormat(&svg, R"(<text x="%s" y="%s" font-size="%s" fill="%s")", Pixels(label.at.x),
                        Pixels(label.at.y), Pixels(label.size), HexColour(label.colour));
  if (label.anchor > 0)
    svg += label.anchor < 1 ? R"( text-anchor="middle")" : R"( text-anchor="end")";
  if (label.bold) svg += R"( font-weight="bold")";
  if (label.halo) svg += R"( stroke="#fff" stroke-width="3.5" paint-order="stroke")";
  absl::StrAppend(&svg, ">", EscapeMarkup(label.text), "</text>\n");
}

}  // namespace

absl::StatusOr<std::string> ToSvg(const Picture& picture) {
  std::string svg = absl::StrFormat(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s" font-family="sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>%s</title>
<rect width="100%%" height="100%%" fill="#fff"/>
<svg x="%s" y="%s" width="%s" height="%s">
)",
      Pixels(picture.size.x), Pixels(picture.size.y), Pair(picture.size),
      EscapeMarkup(picture.title), Pixels(picture.map_corner.x), Pixels(picture.map_corner.y),
      Pixels(picture.map_size.x), Pixels(picture.map_size.y));
  RETURN_IF_ERROR(AppendWorld(picture, svg));
  AppendLayers(picture.route, svg);
  svg += "</svg>\n";
  AppendLayers(picture.margin, svg);
  for (const Label& label : picture.labels) AppendLabel(label, svg);
  return svg + "</svg>\n";
}

}  // namespace waypost::cli
