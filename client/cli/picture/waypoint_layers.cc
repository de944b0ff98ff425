#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "client/cli/picture/layers.h"
#include "client/cli/picture/palette.h"
#include "client/cli/picture/terrain.h"

namespace waypost::cli {
namespace {

// With more nodes than these in view, their marks or ids would hide the edges.
constexpr size_t kMostDotted = 3000;
constexpr size_t kMostNumbered = 100;

class WaypointPainter {
 public:
  WaypointPainter(const Scene& scene, Sheet& sheet)
      : scene_(scene),
        graph_(scene.graph.waypoints()),
        sheet_(sheet),
        order_(ExpansionOrder(scene.reply)) {
    for (const v1::Node& node : graph_.nodes()) {
      positions_[node.id()] = &node.position();
      if (Shows(node)) ++shown_;
    }
    width_ = std::clamp(14 / std::pow(static_cast<double>(shown_) + 1, 0.28), 0.5, 2.0);
    if (shown_ > kMostNumbered) width_ = std::min(width_, 1.0);
  }

  void AddEdges() {
    absl::flat_hash_set<std::pair<uint64_t, uint64_t>> ways;
    for (const v1::Edge& edge : graph_.edges()) {
      ways.emplace(edge.source(), edge.target());
      if (edge.two_way()) ways.emplace(edge.target(), edge.source());
    }
    Terrain terrain(scene_.graph);
    Layer faint = {
        "other-floor",
        {.stroke = palette::Blend(palette::kGround, palette::kEdge, 0.18), .width = width_}};
    // Plain edges lie lowest.
    std::map<std::pair<bool, Rgb>, Layer> layers;
    absl::flat_hash_set<std::tuple<uint64_t, uint64_t, Rgb>> drawn;
    for (const v1::Edge& edge : graph_.edges()) {
      const Spot from = SpotOf(edge.source());
      const Spot to = SpotOf(edge.target());
      if (!ClipLine(from, to, sheet_.viewport().region)) continue;
      const bool on_floor = scene_.OnFloor(PositionOf(edge.source()), PositionOf(edge.target()));
      const Rgb colour =
          on_floor ? terrain.ColourOf(palette::kEdge, edge.area(), 1, edge.needs()) : 0;
      if (!drawn
               .emplace(std::min(edge.source(), edge.target()),
                        std::max(edge.source(), edge.target()), colour)
               .second)
        continue;
      if (!on_floor) {
        faint.lines.push_back({from, to});
        continue;
      }
      const bool special = colour != palette::kEdge;
      Layer& layer = layers[{special, colour}];
      layer.name = "edge";
      layer.brush = {.stroke = colour, .width = special ? 1.8 * width_ : width_};
      layer.lines.push_back({from, to});
      if (shown_ <= kMostDotted && !ways.contains({edge.target(), edge.source()})) {
        sheet_.AddArrowhead(from, to, 0.65, layer);
      }
    }
    sheet_.AddToWorld(std::move(faint), "other floors");
    terrain.Explain(palette::kEdge, "edge", sheet_);
    for (auto& [key, layer] : layers) sheet_.AddToWorld(std::move(layer));
  }

  // Under the edges, as a glow.
  void AddExpanded() {
    const bool many = order_.size() > kMostDotted;
    const double radius = shown_ <= kMostNumbered ? 12
                          : many                  ? std::max(1.6, 3 * width_)
                                                  : std::max(3.0, 5.5 * width_);
    std::map<double, Layer> layers;
    for (const v1::Node& node : graph_.nodes()) {
      const auto order = order_.find(node.id());
      if (order != order_.end() && Shows(node))
        layers[order->second].dots.push_back(SpotOf(node.id()));
    }
    for (auto& [share, layer] : layers) {
      layer.name = "expanded";
      layer.brush.fill = palette::Expanded(share);
      layer.radius = radius;
      sheet_.AddToWorld(std::move(layer));
    }
  }

  // A few nodes among very many would be lost under the edges.
  bool ExpandedAreScattered() const { return shown_ > kMostDotted && order_.size() <= kMostDotted; }

  void AddDoors() {
    DoorLayers doors(scene_);
    for (const v1::Door& door : scene_.graph.doors()) {
      for (const v1::NodePair& pair : door.edges()) {
        // A door outlasts the nodes that it covers.
        if (!positions_.contains(pair.source()) || !positions_.contains(pair.target())) continue;
        if (!scene_.OnFloor(PositionOf(pair.source()), PositionOf(pair.target()))) continue;
        doors.AddLine(door, SpotOf(pair.source()), SpotOf(pair.target()));
      }
    }
    std::move(doors).AddTo(sheet_);
  }

  void AddNodes() {
    if (shown_ > kMostDotted) return;
    Layer dots = {"node", {.fill = palette::kWall}, shown_ <= kMostNumbered ? 4.5 : 1.8};
    for (const v1::Node& node : graph_.nodes()) {
      if (!Shows(node)) continue;
      dots.dots.push_back(SpotOf(node.id()));
      if (shown_ <= kMostNumbered)
        sheet_.AddName(dots.dots.back(), absl::StrCat(node.id()), palette::kWall);
    }
    sheet_.AddToWorld(std::move(dots), "node");
  }

 private:
  const v1::Point& PositionOf(uint64_t node) const {
    const auto found = positions_.find(node);
    return found == positions_.end() ? v1::Point::default_instance() : *found->second;
  }
  Spot SpotOf(uint64_t node) const { return scene_.plane.Flatten(PositionOf(node)); }
  bool Shows(const v1::Node& node) const {
    return sheet_.viewport().region.Holds(scene_.plane.Flatten(node.position())) &&
           scene_.OnFloor(node.position(), node.position());
  }

  const Scene& scene_;
  const v1::WaypointGraph& graph_;
  Sheet& sheet_;
  const absl::flat_hash_map<uint64_t, double> order_;
  absl::flat_hash_map<uint64_t, const v1::Point*> positions_;
  size_t shown_ = 0;  // Nodes in view.
  double width_ = 1;  // Of an edge.
};

}  // namespace

void AddWaypoints(const Scene& scene, Sheet& sheet) {
  sheet.SetBackdrop(palette::kGround);
  WaypointPainter painter(scene, sheet);
  if (!painter.ExpandedAreScattered()) painter.AddExpanded();
  painter.AddEdges();
  if (painter.ExpandedAreScattered()) painter.AddExpanded();
  ExplainExpansion(scene.reply, sheet);
  painter.AddDoors();
  painter.AddNodes();
}

}  // namespace waypost::cli
