#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "server/base/shared_map.h"
#include "server/graph/shape.h"
#include "server/graph/timetables/timetable.h"
#include "server/graph/types.h"

namespace waypost {

// Cells as callers give them. A width or height of 0 means 1.
struct CellRange {
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t width = 0;
  uint32_t height = 0;

  uint64_t count() const { return uint64_t{std::max(width, 1U)} * std::max(height, 1U); }
};

inline constexpr uint32_t kMaxDoorPlaces = 65536;

// The callers' ids of two nodes.
using IdPair = std::pair<uint64_t, uint64_t>;

// What a door covers: the cells of a grid, the edges both ways between pairs of nodes, or the
// ground of a navmesh that is in volumes and shapes, and its named links.
struct DoorPlaces {
  std::vector<CellRange> cells;
  std::vector<IdPair> edges;
  std::vector<Box> volumes = {};
  std::vector<Shape> shapes = {};
  // Otherwise it covers each whole polygon that reaches in.
  bool cut = false;
  std::vector<std::string> links = {};

  template <typename Visit>
  void ForEachShape(Visit visit) const {
    for (const Box& volume : volumes) visit(Shape(volume));
    for (const Shape& shape : shapes) visit(shape);
  }
};

struct Door {
  bool shut = false;
  std::shared_ptr<const DoorPlaces> places;

  bool operator==(const Door&) const = default;
};

// What shuts the ways of one version of a graph: its doors, and its timetables. Copies share their
// memory.
struct Doors {
  // A place is the id of a cell or polygon twice, or the ids of an edge's ends.
  static IdPair Place(uint64_t a, uint64_t b) { return {std::min(a, b), std::max(a, b)}; }
  bool IsShut(uint64_t a, uint64_t b) const { return shut_places.Find(Place(a, b)) != nullptr; }
  size_t bytes() const {
    return by_name.bytes() + shut_places.bytes() + timetables.bytes() +
           timetables.size() * sizeof(Timetable);
  }

  SharedMap<std::string, Door> by_name;
  // How many shut doors cover each place that any does.
  SharedMap<IdPair, uint32_t> shut_places;
  SharedMap<std::string, std::shared_ptr<const Timetable>> timetables;
};

}  // namespace waypost
