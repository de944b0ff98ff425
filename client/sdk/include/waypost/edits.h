#pragma once

// Shorthand for the common edits. Set any other field on the message that these return.
//
//   client.Edit("harbor", {edits::Block(edits::Cells(10, 4, 3, 1)), edits::ShutDoor("gate")});

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "waypost/shapes.h"
#include "waypost/v1/edit.pb.h"

namespace waypost::edits {

// ---- Grids. Cells are given by column and row, whatever their size and origin. ----

v1::Rectangle Cells(uint32_t x, uint32_t y, uint32_t width = 1, uint32_t height = 1);

v1::Edit Block(const v1::Rectangle& cells);
v1::Edit Open(const v1::Rectangle& cells);
v1::Edit SetArea(const v1::Rectangle& cells, uint32_t area);
v1::Edit SetCost(const v1::Rectangle& cells, double cost);
// Rows of '.' and '#', with their top left at x,y.
v1::Edit Paste(uint32_t x, uint32_t y, const std::vector<std::string>& rows);

// ---- Waypoint graphs. ----

v1::EdgeChoice OneWay(uint64_t source, uint64_t target);
v1::EdgeChoice TwoWay(uint64_t source, uint64_t target);

// For a graph without positions.
v1::Edit AddNode(uint64_t id);
v1::Edit AddNode(uint64_t id, double x, double y, double z = 0);
v1::Edit RemoveNode(uint64_t id);
// By default an edge costs its length.
v1::Edit AddEdge(const v1::EdgeChoice& ends, std::optional<double> cost = {});
v1::Edit RemoveEdge(const v1::EdgeChoice& edges);
v1::Edit SetCost(const v1::EdgeChoice& edges, double cost);
v1::Edit SetArea(const v1::EdgeChoice& edges, uint32_t area);
v1::Edit SetNeeds(const v1::EdgeChoice& edges, uint32_t abilities);

// ---- Navmeshes. An edit acts on each whole polygon that reaches into the volume. ----

v1::Box Volume(v1::Point min, v1::Point max);

v1::Edit Block(const v1::Box& volume);
v1::Edit Open(const v1::Box& volume);
v1::Edit SetArea(const v1::Box& volume, uint32_t area);
v1::Edit SetCost(const v1::Box& volume, double cost);
v1::Edit SetNeeds(const v1::Box& volume, uint32_t abilities);

// The same for any of the shapes in waypost/shapes.h.
v1::Edit Block(const v1::Shape& shape);
v1::Edit Open(const v1::Shape& shape);
v1::Edit SetArea(const v1::Shape& shape, uint32_t area);
v1::Edit SetCost(const v1::Shape& shape, double cost);
v1::Edit SetNeeds(const v1::Shape& shape, uint32_t abilities);

// Makes one of the above, or a door on a navmesh, act on just the ground inside its volumes. Any
// other edit comes back as it was.
v1::Edit Cut(v1::Edit edit);

// Adds an obstacle, or moves the one of that name. It always cuts.
v1::Edit PutObstacle(std::string name, v1::Shape shape);
v1::Edit RemoveObstacle(std::string name);

// Adds a one-way link, or replaces the one of that name. By default it costs its length.
v1::Edit AddLink(std::string name, v1::Point source, v1::Point target,
                 std::optional<double> cost = {});
v1::Edit RemoveLink(std::string name);
v1::Edit SetLinkCost(std::string name, double cost);
v1::Edit SetLinkArea(std::string name, uint32_t area);
v1::Edit SetLinkNeeds(std::string name, uint32_t abilities);

// ---- Doors. ----

v1::NodePair Between(uint64_t source, uint64_t target);

// These add an open door, or replace the one of that name.
v1::Edit PutDoor(std::string name, const std::vector<v1::Rectangle>& cells);
v1::Edit PutDoor(std::string name, const std::vector<v1::NodePair>& edges);
v1::Edit PutDoor(std::string name, const std::vector<v1::Box>& volumes);
// `links` are the names of links that it shuts too.
v1::Edit PutDoor(std::string name, const std::vector<v1::Shape>& shapes,
                 const std::vector<std::string>& links);
v1::Edit OpenDoor(std::string name);
v1::Edit ShutDoor(std::string name);
v1::Edit RemoveDoor(std::string name);

// ---- Timetables; waypost/timing.h makes them. ----

// Adds one, or replaces the one of that name.
v1::Edit PutTimetable(std::string name, v1::Timetable timetable);
v1::Edit RemoveTimetable(std::string name);

// 128 random bits as text, for EditOptions::idempotency_key.
std::string NewKey();

}  // namespace waypost::edits
