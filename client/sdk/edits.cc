#include "waypost/edits.h"

#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "waypost/query.h"

namespace waypost::edits {
namespace {

v1::Edit Paint(const v1::Rectangle& cells) {
  v1::Edit edit;
  *edit.mutable_paint_cells()->mutable_cells() = cells;
  return edit;
}

v1::Edit Change(const v1::EdgeChoice& edges) {
  v1::Edit edit;
  *edit.mutable_change_edge()->mutable_edges() = edges;
  return edit;
}

}  // namespace

v1::Rectangle Cells(uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
  v1::Rectangle cells;
  cells.set_x(x);
  cells.set_y(y);
  cells.set_width(width);
  cells.set_height(height);
  return cells;
}

v1::Edit Block(const v1::Rectangle& cells) {
  v1::Edit edit = Paint(cells);
  edit.mutable_paint_cells()->set_open(false);
  return edit;
}

v1::Edit Open(const v1::Rectangle& cells) {
  v1::Edit edit = Paint(cells);
  edit.mutable_paint_cells()->set_open(true);
  return edit;
}

v1::Edit SetArea(const v1::Rectangle& cells, uint32_t area) {
  v1::Edit edit = Paint(cells);
  edit.mutable_paint_cells()->set_area(area);
  return edit;
}

v1::Edit SetCost(const v1::Rectangle& cells, double cost) {
  v1::Edit edit = Paint(cells);
  edit.mutable_paint_cells()->set_cost(cost);
  return edit;
}

v1::Edit Paste(uint32_t x, uint32_t y, const std::vector<std::string>& rows) {
  v1::Edit edit;
  v1::PastePatch& patch = *edit.mutable_paste_patch();
  patch.mutable_at()->set_x(x);
  patch.mutable_at()->set_y(y);
  for (const std::string& row : rows) patch.add_rows()->set_cells(row);
  return edit;
}

v1::EdgeChoice OneWay(uint64_t source, uint64_t target) {
  v1::EdgeChoice edges;
  edges.set_source(source);
  edges.set_target(target);
  return edges;
}

v1::EdgeChoice TwoWay(uint64_t source, uint64_t target) {
  v1::EdgeChoice edges = OneWay(source, target);
  edges.set_two_way(true);
  return edges;
}

v1::Edit AddNode(uint64_t id) {
  v1::Edit edit;
  edit.mutable_add_node()->set_id(id);
  return edit;
}

v1::Edit AddNode(uint64_t id, double x, double y, double z) {
  v1::Edit edit = AddNode(id);
  *edit.mutable_add_node()->mutable_position() = Xyz(x, y, z);
  return edit;
}

v1::Edit RemoveNode(uint64_t id) {
  v1::Edit edit;
  edit.set_remove_node(id);
  return edit;
}

v1::Edit AddEdge(const v1::EdgeChoice& ends, std::optional<double> cost) {
  v1::Edit edit;
  v1::Edge& edge = *edit.mutable_add_edge();
  edge.set_source(ends.source());
  edge.set_target(ends.target());
  edge.set_two_way(ends.two_way());
  if (cost) edge.set_cost(*cost);
  return edit;
}

v1::Edit RemoveEdge(const v1::EdgeChoice& edges) {
  v1::Edit edit;
  *edit.mutable_remove_edge() = edges;
  return edit;
}

v1::Edit SetCost(const v1::EdgeChoice& edges, double cost) {
  v1::Edit edit = Change(edges);
  edit.mutable_change_edge()->set_cost(cost);
  return edit;
}

v1::Edit SetArea(const v1::EdgeChoice& edges, uint32_t area) {
  v1::Edit edit = Change(edges);
  edit.mutable_change_edge()->set_area(area);
  return edit;
}

v1::Edit SetNeeds(const v1::EdgeChoice& edges, uint32_t abilities) {
  v1::Edit edit = Change(edges);
  edit.mutable_change_edge()->set_needs(abilities);
  return edit;
}

v1::NodePair Between(uint64_t source, uint64_t target) {
  v1::NodePair pair;
  pair.set_source(source);
  pair.set_target(target);
  return pair;
}

v1::Edit PutDoor(std::string name, const std::vector<v1::Rectangle>& cells) {
  v1::Edit edit;
  edit.mutable_put_door()->set_name(std::move(name));
  edit.mutable_put_door()->mutable_cells()->Add(cells.begin(), cells.end());
  return edit;
}

v1::Edit PutDoor(std::string name, const std::vector<v1::NodePair>& edges) {
  v1::Edit edit;
  edit.mutable_put_door()->set_name(std::move(name));
  edit.mutable_put_door()->mutable_edges()->Add(edges.begin(), edges.end());
  return edit;
}

v1::Edit PutDoor(std::string name, const std::vector<v1::Box>& volumes) {
  v1::Edit edit;
  edit.mutable_put_door()->set_name(std::move(name));
  edit.mutable_put_door()->mutable_volumes()->Add(volumes.begin(), volumes.end());
  return edit;
}

v1::Edit PutDoor(std::string name, const std::vector<v1::Shape>& shapes,
                 const std::vector<std::string>& links) {
  v1::Edit edit;
  v1::Door& door = *edit.mutable_put_door();
  door.set_name(std::move(name));
  door.mutable_shapes()->Add(shapes.begin(), shapes.end());
  door.mutable_links()->Add(links.begin(), links.end());
  return edit;
}

v1::Edit OpenDoor(std::string name) {
  v1::Edit edit;
  edit.set_open_door(std::move(name));
  return edit;
}

v1::Edit ShutDoor(std::string name) {
  v1::Edit edit;
  edit.set_shut_door(std::move(name));
  return edit;
}

v1::Edit RemoveDoor(std::string name) {
  v1::Edit edit;
  edit.set_remove_door(std::move(name));
  return edit;
}

v1::Edit PutTimetable(std::string name, v1::Timetable timetable) {
  v1::Edit edit;
  edit.mutable_put_timetable()->set_name(std::move(name));
  *edit.mutable_put_timetable()->mutable_timetable() = std::move(timetable);
  return edit;
}

v1::Edit RemoveTimetable(std::string name) {
  v1::Edit edit;
  edit.set_remove_timetable(std::move(name));
  return edit;
}

std::string NewKey() {
  // A seeded generator would repeat its keys in a forked process.
  thread_local std::random_device random;
  std::string key;
  for (int i = 0; i < 4; ++i) absl::StrAppend(&key, absl::Hex(random(), absl::kZeroPad8));
  return key;
}

}  // namespace waypost::edits
