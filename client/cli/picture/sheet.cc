#include "client/cli/picture/sheet.h"

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/output/text.h"
#include "client/cli/picture/palette.h"

namespace waypost::cli {
namespace {

constexpr double kPagePadding = 20;
constexpr double kLineHeight = 20;
constexpr double kTitleSize = 18;
constexpr double kTextSize = 13;
constexpr double kTickSize = 11;
constexpr size_t kMostKeys = 40;
constexpr std::array<Spot, 2> kSampleLine = {{{-7, 0}, {7, 0}}};

// The share of the font's size that a byte of UTF-8 takes, in a wide font.
double ByteWidth(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  if (byte >= 0x80) return byte >= 0xE0 ? 1 : byte >= 0xC0 ? 0.7 : 0;
  if (std::string_view(" ,.:;'!()-/Ifijlrt").find(letter) != std::string_view::npos) return 0.35;
  if (std::string_view("mwMW@%").find(letter) != std::string_view::npos) return 0.95;
  return byte >= 'A' && byte <= 'Z' ? 0.73 : 0.63;
}

// An estimate, since the font is the viewer's.
double TextWidth(const std::string& text, double size) {
  double width = 0;
  for (const char letter : text) width += ByteWidth(letter);
  return width * size;
}

template <typename Move>
void MoveShapes(Layer& layer, Move move) {
  for (std::vector<Spot>& outline : layer.outlines)
    std::ranges::transform(outline, outline.begin(), move);
  for (std::array<Spot, 2>& line : layer.lines) line = {move(line[0]), move(line[1])};
  std::ranges::transform(layer.dots, layer.dots.begin(), move);
}

void ClipShapes(Layer& layer, const Region& region) {
  for (std::vector<Spot>& outline : layer.outlines)
    outline = ClipOutline(std::move(outline), region);
  std::erase_if(layer.outlines, [](const std::vector<Spot>& outline) { return outline.empty(); });
  for (const auto& [from, to] : std::exchange(layer.lines, {})) {
    if (const auto line = ClipLine(from, to, region)) layer.lines.push_back(*line);
  }
  std::erase_if(layer.dots, [&](Spot dot) { return !region.Holds(dot); });
}

std::vector<Spot> SampleSquare() { return Region{{-6.5, 6.5}, {-6.5, 6.5}}.Corners(); }

}  // namespace

Sheet::Sheet(const Viewport& viewport) : viewport_(viewport) {
  picture_.map_size = {std::max(1.0, std::round(viewport.region.x.length() * viewport.scale)),
                       std::max(1.0, std::round(viewport.region.y.length() * viewport.scale))};
}

bool Sheet::AddToWorld(Layer layer, const std::string& meaning) {
  return Add(std::move(layer), meaning, picture_.world);
}

bool Sheet::AddToRoute(Layer layer, const std::string& meaning) {
  return Add(std::move(layer), meaning, picture_.route);
}

bool Sheet::Add(Layer layer, const std::string& meaning, std::vector<Layer>& layers) {
  // The cut lies out of sight, and keeps far coordinates within what a rasteriser can hold.
  ClipShapes(layer,
             viewport_.region.Grown((layer.radius + layer.brush.width + 1) / viewport_.scale));
  MoveShapes(layer, [this](Spot at) { return viewport_.ToPixels(at); });
  Layer sample = {"key", layer.brush, std::clamp(layer.radius, 3.0, 6.0)};
  if (!layer.outlines.empty()) {
    sample.outlines = {SampleSquare()};
  } else if (!layer.lines.empty()) {
    sample.lines = {kSampleLine};
    sample.brush.width = std::max(sample.brush.width, 1.5);
  } else if (!layer.dots.empty()) {
    sample.dots.emplace_back();
  } else {
    return false;
  }
  AddKey(std::move(sample), meaning);
  layers.push_back(std::move(layer));
  return true;
}

void Sheet::AddArrowhead(Spot from, Spot to, double share, Layer& layer) const {
  const double side = (3 + 2 * layer.brush.width) / viewport_.scale;
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  if (length < 3 * side) return;
  const Spot back = {(from.x - to.x) * side / length, (from.y - to.y) * side / length};
  const Spot tip = {std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)};
  for (const double turn : {-0.5, 0.5}) {
    layer.lines.push_back(
        {tip, Spot{tip.x + back.x - turn * back.y, tip.y + back.y + turn * back.x}});
  }
}

void Sheet::AddName(Spot at, const std::string& name, Rgb colour) {
  constexpr double kSize = 12;
  if (!viewport_.region.Holds(at)) return;
  const double half = TextWidth(name, kSize) / 2;
  Spot spot = viewport_.ToPixels(at);
  spot = {std::max(half, std::min(spot.x, picture_.map_size.x - half)),
          std::max(kSize, spot.y - 9)};
  const Region box = {{spot.x - half, spot.x + half}, {spot.y - kSize, spot.y}};
  const auto meets = [&](const Region& other) {
    return other.x.Meets(box.x) && other.y.Meets(box.y);
  };
  if (std::ranges::any_of(named_, meets)) return;
  named_.push_back(box);
  picture_.labels.push_back(
      {.at = spot, .text = name, .size = kSize, .colour = colour, .anchor = 0.5, .halo = true});
}

void Sheet::Explain(Rgb colour, const std::string& meaning) {
  const Brush brush = {.fill = colour, .stroke = palette::Blend(colour, palette::kWall, 0.3)};
  AddKey({.name = "key", .brush = brush, .outlines = {SampleSquare()}}, meaning);
}

void Sheet::ExplainLine(Rgb colour, const std::string& meaning) {
  AddKey({.name = "key", .brush = {.stroke = colour, .width = 2.5}, .lines = {kSampleLine}},
         meaning);
}

void Sheet::AddKey(Layer sample, const std::string& meaning) {
  if (meaning.empty() || std::ranges::count(legend_, meaning, &Key::meaning) > 0) return;
  legend_.push_back({std::move(sample), meaning});
}

Picture Sheet::Finish(const std::string& title, const std::vector<std::string>& captions) && {
  const std::vector<double> rows = RoundNumbers(viewport_.region.y, picture_.map_size.y / 70);
  double left = 0;
  for (const double y : rows) left = std::max(left, TextWidth(FormatNumber(y), kTickSize) + 8);
  left = std::ceil(left + kPagePadding);
  double y = kPagePadding + kTitleSize - 2;
  const Spot corner = {left, y + kLineHeight * static_cast<double>(captions.size()) + 16};
  for (Label& name : picture_.labels) name.at = {name.at.x + corner.x, name.at.y + corner.y};
  picture_.map_corner = corner;
  picture_.title = title;

  double width = std::max(picture_.map_size.x, 1.2 * TextWidth(title, kTitleSize));
  picture_.labels.push_back({.at = {left, y}, .text = title, .size = kTitleSize, .bold = true});
  for (const std::string& caption : captions) {
    picture_.labels.push_back({{left, y += kLineHeight}, caption, kTextSize, palette::kQuietText});
    width = std::max(width, TextWidth(caption, kTextSize));
  }
  for (const Key& key : legend_) width = std::max(width, TextWidth(key.meaning, kTextSize) + 24);
  picture_.size.x = std::ceil(left + width + 1.5 * kPagePadding);
  AddAxes(rows);
  picture_.size.y = AddLegend(corner.y + picture_.map_size.y + 32) + kPagePadding - 6;
  return std::move(picture_);
}

void Sheet::AddAxes(const std::vector<double>& rows) {
  const Spot corner = picture_.map_corner;
  const Region frame =
      Region{{corner.x, corner.x + picture_.map_size.x}, {corner.y, corner.y + picture_.map_size.y}}
          .Grown(0.5);
  Layer axes = {.name = "axes", .brush = {.stroke = 0xB8BFCA}, .outlines = {frame.Corners()}};
  const auto add = [&](Spot from, Spot to, Spot text, double number, double anchor) {
    axes.lines.push_back({from, to});
    picture_.labels.push_back({text, FormatNumber(number), kTickSize, palette::kQuietText, anchor});
  };
  for (const double number : RoundNumbers(viewport_.region.x, picture_.map_size.x / 90)) {
    const double x = std::floor(corner.x + viewport_.ToPixels({number, 0}).x) + 0.5;
    const double y = frame.y.high;
    add({x, y}, {x, y + 4}, {x, y + 16.5}, number, 0.5);
  }
  for (const double number : rows) {
    const double x = frame.x.low;
    const double y = std::floor(corner.y + viewport_.ToPixels({0, number}).y) + 0.5;
    add({x, y}, {x - 4, y}, {x - 7, y + 3.5}, number, 1);
  }
  picture_.margin.push_back(std::move(axes));
}

double Sheet::AddLegend(double top) {
  // The route's entries come last, and matter most.
  if (legend_.size() > kMostKeys) {
    const size_t extra = legend_.size() - kMostKeys;
    legend_.erase(legend_.begin() + kMostKeys / 2, legend_.end() - kMostKeys / 2);
    legend_.push_back({{}, absl::StrCat("and ", extra, " more")});
  }
  Spot at = {picture_.map_corner.x, top};
  for (Key& key : legend_) {
    const double width = 24 + TextWidth(key.meaning, kTextSize);
    if (at.x + width > picture_.size.x - kPagePadding) at = {picture_.map_corner.x, at.y + 22};
    MoveShapes(key.sample, [at](Spot spot) { return Spot{spot.x + at.x + 8, spot.y + at.y + 10}; });
    picture_.margin.push_back(std::move(key.sample));
    picture_.labels.push_back({{at.x + 23, at.y + 15}, key.meaning, kTextSize});
    at.x = std::round(at.x + width + 18);
  }
  return at.y + kLineHeight;
}

}  // namespace waypost::cli
