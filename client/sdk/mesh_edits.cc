// The part of waypost/edits.h that is for navmeshes.

#include <utility>

#include "waypost/edits.h"

namespace waypost::edits {
namespace {

void SetPlace(const v1::Box& volume, v1::PaintPolygons& paint) { *paint.mutable_volume() = volume; }
void SetPlace(const v1::Shape& shape, v1::PaintPolygons& paint) { *paint.mutable_shape() = shape; }

template <typename Place, typename Value>
v1::Edit PaintAt(const Place& place, void (v1::PaintPolygons::*set)(Value), Value value) {
  v1::Edit edit;
  SetPlace(place, *edit.mutable_paint_polygons());
  (edit.mutable_paint_polygons()->*set)(value);
  return edit;
}

template <typename Value>
v1::Edit ChangeNamedLink(std::string name, void (v1::ChangeLink::*set)(Value), Value value) {
  v1::Edit edit;
  edit.mutable_change_link()->set_name(std::move(name));
  (edit.mutable_change_link()->*set)(value);
  return edit;
}

using Polygons = v1::PaintPolygons;

}  // namespace

v1::Box Volume(v1::Point min, v1::Point max) {
  return shapes::Box(std::move(min), std::move(max)).box();
}

v1::Edit Block(const v1::Box& volume) { return PaintAt(volume, &Polygons::set_open, false); }
v1::Edit Block(const v1::Shape& shape) { return PaintAt(shape, &Polygons::set_open, false); }

v1::Edit Open(const v1::Box& volume) { return PaintAt(volume, &Polygons::set_open, true); }
v1::Edit Open(const v1::Shape& shape) { return PaintAt(shape, &Polygons::set_open, true); }

v1::Edit SetArea(const v1::Box& volume, uint32_t area) {
  return PaintAt(volume, &Polygons::set_area, area);
}
v1::Edit SetArea(const v1::Shape& shape, uint32_t area) {
  return PaintAt(shape, &Polygons::set_area, area);
}

v1::Edit SetCost(const v1::Box& volume, double cost) {
  return PaintAt(volume, &Polygons::set_cost, cost);
}
v1::Edit SetCost(const v1::Shape& shape, double cost) {
  return PaintAt(shape, &Polygons::set_cost, cost);
}

v1::Edit SetNeeds(const v1::Box& volume, uint32_t abilities) {
  return PaintAt(volume, &Polygons::set_needs, abilities);
}
v1::Edit SetNeeds(const v1::Shape& shape, uint32_t abilities) {
  return PaintAt(shape, &Polygons::set_needs, abilities);
}

v1::Edit Cut(v1::Edit edit) {
  if (edit.has_paint_polygons()) edit.mutable_paint_polygons()->set_cut(true);
  if (edit.has_put_door()) edit.mutable_put_door()->set_cut(true);
  return edit;
}

v1::Edit PutObstacle(std::string name, v1::Shape shape) {
  v1::Edit edit;
  edit.mutable_put_obstacle()->set_name(std::move(name));
  *edit.mutable_put_obstacle()->mutable_shape() = std::move(shape);
  return edit;
}

v1::Edit RemoveObstacle(std::string name) {
  v1::Edit edit;
  edit.set_remove_obstacle(std::move(name));
  return edit;
}

v1::Edit AddLink(std::string name, v1::Point source, v1::Point target, std::optional<double> cost) {
  v1::Edit edit;
  edit.mutable_add_link()->set_name(std::move(name));
  v1::NavmeshLink& link = *edit.mutable_add_link()->mutable_link();
  *link.mutable_source() = std::move(source);
  *link.mutable_target() = std::move(target);
  if (cost) link.set_cost(*cost);
  return edit;
}

v1::Edit RemoveLink(std::string name) {
  v1::Edit edit;
  edit.set_remove_link(std::move(name));
  return edit;
}

v1::Edit SetLinkCost(std::string name, double cost) {
  return ChangeNamedLink(std::move(name), &v1::ChangeLink::set_cost, cost);
}

v1::Edit SetLinkArea(std::string name, uint32_t area) {
  return ChangeNamedLink(std::move(name), &v1::ChangeLink::set_area, area);
}

v1::Edit SetLinkNeeds(std::string name, uint32_t abilities) {
  return ChangeNamedLink(std::move(name), &v1::ChangeLink::set_needs, abilities);
}

}  // namespace waypost::edits
