#include "client/cli/picture/layers.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "client/cli/picture/palette.h"

namespace waypost::cli {

absl::flat_hash_map<uint64_t, double> ExpansionOrder(const v1::PathReply& reply) {
  constexpr double kSteps = 15;
  const auto& nodes = reply.trace().expanded_nodes();
  absl::flat_hash_map<uint64_t, double> order(static_cast<size_t>(nodes.size()));
  for (int i = 0; i < nodes.size(); ++i) {
    order.emplace(nodes[i], std::round(kSteps * i / std::max(1, nodes.size() - 1)) / kSteps);
  }
  return order;
}

void ExplainExpansion(const v1::PathReply& reply, Sheet& sheet) {
  if (reply.trace().expanded_nodes().empty()) return;
  sheet.Explain(palette::Expanded(0), "expanded first");
  sheet.Explain(palette::Expanded(1), "expanded last");
}

void AddLinks(const std::vector<LinkLine>& links, Sheet& sheet) {
  const double width = links.size() > 500 ? 0.8 : 1.6;
  Layer lines = {"link", {.stroke = palette::kLink, .width = width, .dashed = true}};
  Layer ends = {
      "link-end", {.fill = palette::kWhite, .stroke = palette::kLink, .width = width}, 2 * width};
  for (const auto& [from, to, two_way] : links) {
    lines.lines.push_back({from, to});
    ends.dots.insert(ends.dots.end(), {from, to});
    if (!two_way) sheet.AddArrowhead(from, to, 0.65, ends);
  }
  sheet.AddToWorld(std::move(lines), "link");
  sheet.AddToWorld(std::move(ends));
}

DoorLayers::DoorLayers(const Scene& scene)
    : query_(scene.query),
      shut_{"shut-door",
            {.fill = palette::kDoor, .stroke = palette::kDoor, .width = 2, .fill_opacity = 0.85}},
      open_{"open-door",
            {.fill = palette::kDoor,
             .stroke = palette::kDoor,
             .width = 1.5,
             .fill_opacity = 0.15,
             .dashed = true}} {
  if (!scene.graph.has_waypoints()) return;
  shut_.brush.width = 6;
  open_.brush.width = 2.5;
}

Layer& DoorLayers::LayerOf(const v1::Door& door, const std::vector<Spot>& shape) {
  if (doors_.empty() || doors_.back().first != &door) {
    Region& bounds = doors_.emplace_back(&door, Region()).second;
    for (const Spot at : shape) bounds.Cover(at);
  }
  const bool opened =
      query_.agent().ignores_doors() || std::ranges::count(query_.open_doors(), door.name()) > 0;
  return door.shut() && !opened ? shut_ : open_;
}

void DoorLayers::AddOutline(const v1::Door& door, std::vector<Spot> outline) {
  Layer& layer = LayerOf(door, outline);
  layer.outlines.push_back(std::move(outline));
}

void DoorLayers::AddLine(const v1::Door& door, Spot from, Spot to) {
  LayerOf(door, {from, to}).lines.push_back({from, to});
}

void DoorLayers::AddTo(Sheet& sheet) && {
  constexpr size_t kMostNamed = 40;
  sheet.AddToWorld(std::move(open_), "open door");
  sheet.AddToWorld(std::move(shut_), "shut door");
  const Viewport& viewport = sheet.viewport();
  const auto top_of = [&](const Region& bounds) {
    const double top = viewport.y_points_up ? bounds.y.high : bounds.y.low;
    const double middle = std::midpoint(bounds.y.low, bounds.y.high);
    const bool tall = bounds.y.length() * viewport.scale > 60;
    return Spot{std::midpoint(bounds.x.low, bounds.x.high), tall ? middle : top};
  };
  std::erase_if(doors_,
                [&](const auto& door) { return !viewport.region.Holds(top_of(door.second)); });
  if (doors_.size() > kMostNamed) return;
  for (const auto& [door, bounds] : doors_)
    sheet.AddName(top_of(bounds), door->name(), palette::kDoor);
}

}  // namespace waypost::cli
