#include "server/graph/navmesh/builder/mesh_layout.h"

#include <cstring>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/disjoint_sets.h"
#include "server/base/hot_code.h"
#include "server/graph/navmesh/builder/orientation.h"
#include "server/graph/navmesh/builder/side_openings.h"

namespace waypost {
namespace {

// Writes the final sides and detail of a draft, one polygon after another.
class OutlineWriter {
 public:
  OutlineWriter(MeshDraft& draft, const SideOpenings& openings)
      : draft_(draft), openings_(openings), side_of_opening_(openings.all().size()) {
    ReserveHot(sides_, draft.side_count() + 2 * openings.all().size());
    ReserveHot(new_ids_, draft.side_count());
    new_ids_.resize(draft.side_count());
    detail_corners_.reserve(draft.content.detail_corners.size());
  }

  absl::Status Write(PolygonId polygon, bool reversed) {
    const SideId first = draft_.content.polygons[polygon].first_side;
    const uint32_t count = draft_.content.polygons[polygon + 1].first_side - first;
    const SideId new_first = next_id();
    corner_numbers_.resize(count);
    branches_.clear();
    for (uint32_t i = 0; i < count; ++i) {
      // A reversed outline starts at the last corner.
      const uint32_t side = reversed ? (2 * count - 2 - i) % count : i;
      corner_numbers_[reversed ? count - 1 - i : i] = next_id() - new_first;
      WriteSide(first + side, reversed);
    }
    sides_.back().ends_outline = 1;
    const uint32_t outline = next_id() - new_first;
    if (outline > kMaxPolygonCorners || branches_.size() > kMaxBranchesPerPolygon) {
      return absl::InvalidArgumentError(
          absl::StrCat("polygon ", polygon, " is joined to so many others that it has ", outline,
                       " sides and ", branches_.size(), " branches, where the most are ",
                       kMaxPolygonCorners, " and ", kMaxBranchesPerPolygon, "; split it"));
    }
    WriteBranches();
    WriteDetail(polygon, outline, reversed || outline != count);
    draft_.content.polygons[polygon].first_side = new_first;
    return absl::OkStatus();
  }

  void Finish() && {
    for (Mesh::Side& side : sides_) {
      if (side.twin != kNoSide) side.twin = new_ids_[side.twin];
    }
    for (size_t i = 0; i < side_of_opening_.size(); ++i) {
      Mesh::Side& side = sides_[side_of_opening_[i]];
      side.twin = side_of_opening_[i ^ 1];
      if (sides_[side.twin].forks != 0) side.forks = 1;
    }
    Mesh::Content& content = draft_.content;
    content.polygons.back().first_side = next_id();
    content.details.back().first_byte = static_cast<uint32_t>(detail_corners_.size());
    content.sides = std::move(sides_);
    content.detail_corners = std::move(detail_corners_);
  }

 private:
  struct Branch {
    SideId host = kNoSide;  // The side of the outline that it lies on.
    PolygonId neighbour = kNoNode;
    double along = 0;
    uint32_t opening = 0;
    Mesh::Side side;
  };
  // Where a part of a split side starts.
  struct Corner {
    double share = 0;
    uint32_t vertex = 0;
    uint32_t opening = kNoNode;  // None for a wall.
  };

  SideId next_id() const { return static_cast<SideId>(sides_.size()); }

  uint32_t VertexAt(SideId id, double share) {
    if (share == 0) return draft_.content.sides[id].from;
    if (share == 1) return draft_.content.sides[id].to;
    return draft_.AddVertex(Between(draft_.start(id), draft_.end(id), share));
  }

  void WriteSide(SideId id, bool reversed) {
    Mesh::Side side = draft_.content.sides[id];
    if (side.forks != 0) return WriteSplitSide(id, reversed);
    if (reversed) std::swap(side.from, side.to);
    new_ids_[id] = next_id();
    sides_.push_back(side);
  }

  void WriteSplitSide(SideId id, bool reversed) {
    const SideOpenings::OfSide& own = openings_.of(id);
    corners_.assign({{0, VertexAt(id, 0)}});
    for (const uint32_t opening : own.outline) {
      const auto [from, to] = openings_.all()[opening].stretch;
      if (from > corners_.back().share) corners_.push_back({from, VertexAt(id, from)});
      corners_.back().opening = opening;
      corners_.push_back({to, VertexAt(id, to)});
    }
    if (corners_.back().share < 1) corners_.push_back({1, VertexAt(id, 1)});

    const auto parts = static_cast<uint32_t>(corners_.size() - 1);
    const auto id_of = [&, first = next_id()](uint32_t part) {
      return first + (reversed ? parts - 1 - part : part);
    };
    const auto side_between = [&](uint32_t from, uint32_t to, bool backwards) {
      Mesh::Side side{backwards ? to : from, backwards ? from : to};
      side.polygon = draft_.content.sides[id].polygon;
      return side;
    };
    sides_.resize(sides_.size() + parts);
    for (uint32_t part = 0; part < parts; ++part) {
      const Corner& corner = corners_[part];
      sides_[id_of(part)] = side_between(corner.vertex, corners_[part + 1].vertex, reversed);
      if (corner.opening != kNoNode) side_of_opening_[corner.opening] = id_of(part);
    }
    for (const uint32_t index : own.branches) {
      const SideOpenings::Opening& opening = openings_.all()[index];
      const auto [from, to] = opening.stretch;
      const auto end = std::ranges::upper_bound(corners_, from, {}, &Corner::share);
      const auto start = end - 1;
      const SideId host = id_of(static_cast<uint32_t>(start - corners_.begin()));
      const PolygonId neighbour = draft_.polygon(openings_.all()[index ^ 1].side);
      const uint32_t first = from == start->share ? start->vertex : VertexAt(id, from);
      const uint32_t last = to == end->share ? end->vertex : VertexAt(id, to);
      Mesh::Side side =
          side_between(first, last, reversed != (opening.folds && neighbour < draft_.polygon(id)));
      side.branch = side.forks = sides_[host].forks = 1;
      side.folds = opening.folds;
      branches_.push_back({host, neighbour, reversed ? -to : from, index, side});
    }
  }

  // Their order does not depend on that of the joins.
  void WriteBranches() {
    std::ranges::sort(branches_, {}, [](const Branch& branch) {
      return std::tie(branch.host, branch.neighbour, branch.along, branch.opening);
    });
    for (const Branch& branch : branches_) {
      side_of_opening_[branch.opening] = next_id();
      sides_.push_back(branch.side);
    }
  }

  void WriteDetail(PolygonId polygon, uint32_t outline, bool renumber) {
    Mesh::Content::Detail& own = draft_.content.details[polygon];
    const Mesh::Content::Detail& next = draft_.content.details[polygon + 1];
    const auto bytes = std::span(draft_.content.detail_corners)
                           .subspan(own.first_byte, next.first_byte - own.first_byte);
    own.first_byte = static_cast<uint32_t>(detail_corners_.size());
    if (!renumber) {
      detail_corners_.insert(detail_corners_.end(), bytes.begin(), bytes.end());
      return;
    }
    const auto listed = static_cast<uint32_t>(corner_numbers_.size());
    const size_t points = next.first_point - own.first_point;
    const size_t width = Mesh::Content::DetailCornerBytes(listed, points);
    for (size_t i = 0; i < bytes.size(); i += width) {
      uint32_t number = 0;
      std::memcpy(&number, &bytes[i], width);
      number = number < listed ? corner_numbers_[number] : number - listed + outline;
      AppendDetailCorners({&number, 1}, Mesh::Content::DetailCornerBytes(outline, points),
                          detail_corners_);
    }
  }

  MeshDraft& draft_;
  const SideOpenings& openings_;
  std::vector<Mesh::Side> sides_;
  std::vector<uint8_t> detail_corners_;
  std::vector<SideId> new_ids_;  // By side of the draft, for those that stay whole.
  std::vector<SideId> side_of_opening_;
  // Of the polygon being written.
  std::vector<uint32_t> corner_numbers_;
  std::vector<Branch> branches_;
  std::vector<Corner> corners_;
};

// Gives one place to the ends of twins that differ only by rounding. Otherwise a path that turns
// there would turn at each. Tells whether any moved.
bool CloseSeams(Mesh::Content& content) {
  std::vector<Flat>& places = content.places;
  DisjointSets sets(places.size());
  bool moved = false;
  for (const Mesh::Side& side : content.sides) {
    if (side.twin == kNoSide) continue;
    const Mesh::Side& twin = content.sides[side.twin];
    if (side.from == twin.to) continue;
    const Flat from = places[side.from];
    const Flat to = places[side.to];
    const double gap = Distance(from, places[twin.to]);
    const double length = Distance(from, to);
    const double rounding = std::max(std::min(2 * FloatRounding(from, to), length / 4),
                                     std::min(kBakerRounding, length / 100));
    // An earlier pass may have turned a tiny side round, and its twin must turn with it.
    const bool turned = Dot(to - from, places[twin.to] - places[twin.from]) > 0;
    if (gap > rounding && !turned) continue;
    sets.Join(side.from, twin.to);
    moved = moved || gap > 0;
  }
  if (!moved) return false;
  for (uint32_t vertex = 0; vertex < places.size(); ++vertex) {
    places[vertex] = places[sets.Root(vertex)];
  }
  return true;
}

}  // namespace

absl::StatusOr<Mesh::Content> LayOutMesh(MeshDraft draft, const GraphLimits& limits) {
  {
    const std::vector<bool> reversed = OrientPolygons(draft);
    ASSIGN_OR_RETURN(const SideOpenings openings, SideOpenings::Cut(draft, reversed, limits));
    OutlineWriter writer(draft, openings);
    for (PolygonId polygon = 0; polygon < reversed.size(); ++polygon) {
      RETURN_IF_ERROR(writer.Write(polygon, reversed[polygon]));
    }
    std::move(writer).Finish();
  }
  RETURN_IF_ERROR(CheckCount("sides, once split at their joins,", draft.content.sides.size(),
                             limits.max_edges, "--max-edges"));
  // A move can bring another pair of ends within rounding.
  constexpr int kMostPasses = 8;
  for (int pass = 0; pass < kMostPasses && CloseSeams(draft.content);) ++pass;
  return std::move(draft.content);
}

}  // namespace waypost
