#include "server/graph/edit.h"

#include <algorithm>
#include <chrono>
#include <type_traits>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/grid/grid_editor.h"
#include "server/graph/navmesh/editing/mesh_editor.h"
#include "server/graph/waypoint/waypoint_editor.h"

namespace waypost {
namespace {

constexpr size_t kMaxNameBytes = 64;
constexpr uint64_t kMaxPlacesPerCall = uint64_t{1} << 22;

template <typename Change, typename... Kinds>
constexpr bool kIsOneOf = (std::is_same_v<Change, Kinds> || ...);

template <typename Change>
const char* PartChangedBy() {
  if (kIsOneOf<Change, PaintPolygons>) return "polygons";
  if (kIsOneOf<Change, PutObstacle, RemoveObstacle>) return "a navmesh's obstacles";
  if (kIsOneOf<Change, AddLink, RemoveLink, ChangeLink>) return "a navmesh's links";
  return kIsOneOf<Change, PaintCells, PastePatch> ? "cells" : "nodes or edges";
}

// To ask takes a system call, so a quick edit never does.
KeepGoing NowAndThen(const KeepGoing& keep_going) {
  constexpr std::chrono::milliseconds kInterval{20};
  return [&keep_going, kInterval, asked = std::chrono::steady_clock::now()]() mutable {
    if (!keep_going) return absl::OkStatus();
    const auto now = std::chrono::steady_clock::now();
    if (now - asked < kInterval) return absl::OkStatus();
    asked = now;
    return keep_going();
  };
}

// Applies the edits of doors and timetables, which are alike on every kind of graph, and hands on
// the others.
template <typename Editor>
class Applier {
 public:
  Applier(Editor& editor, const KeepGoing& keep_going)
      : editor_(editor), doors_(editor.doors()), keep_going_(keep_going) {}

  template <typename Change>
  absl::Status operator()(const Change& change) {
    if constexpr (requires { editor_.Apply(change, keep_going_); }) {
      return editor_.Apply(change, keep_going_);
    } else if constexpr (requires { editor_.Apply(change); }) {
      return editor_.Apply(change);
    } else {
      return absl::InvalidArgumentError(
          absl::StrCat("it changes ", PartChangedBy<Change>(), ", but the graph ", Editor::kKind));
    }
  }

  absl::Status operator()(const PutDoor& put) {
    RETURN_IF_ERROR(CheckName("a door's", put.name));
    if constexpr (kCoversParts) {
      RETURN_IF_ERROR(editor_.CheckPlaces(put.places, put.may_be_detached));
    } else if (put.places.cut || !put.places.shapes.empty() || !put.places.links.empty()) {
      return absl::InvalidArgumentError("only a navmesh's door has shapes, links or cut");
    } else {
      RETURN_IF_ERROR(editor_.CheckPlaces(put.places));
    }
    if (doors_.by_name.Find(put.name) != nullptr) RETURN_IF_ERROR((*this)(RemoveDoor{put.name}));
    doors_.by_name.Set(put.name, {false, std::make_shared<const DoorPlaces>(put.places)});
    return (*this)(SetDoor{put.name, put.shut});
  }

  absl::Status operator()(const RemoveDoor& remove) {
    RETURN_IF_ERROR((*this)(SetDoor{remove.name, false}));
    doors_.by_name.Erase(remove.name);
    return absl::OkStatus();
  }

  absl::Status operator()(const SetDoor& set) {
    RETURN_IF_ERROR(CheckName("a door's", set.name));
    const Door* found = doors_.by_name.Find(set.name);
    if (found == nullptr) return NoneNamed("door", set.name);
    if (found->shut == set.shut) return absl::OkStatus();
    const Door door{set.shut, found->places};
    doors_.by_name.Set(set.name, door);
    editor_.ForEachPlace(*door.places, [&](IdPair place) { Cover(place, door.shut); });
    if constexpr (kCoversParts) places_ += editor_.CoverParts(set.name, *door.places, door.shut);
    if (places_ <= kMaxPlacesPerCall) return absl::OkStatus();
    return absl::ResourceExhaustedError(absl::StrCat("the doors of one call may open and shut ",
                                                     kMaxPlacesPerCall, " cells or edges"));
  }

  absl::Status operator()(const PutTimetable& put) {
    RETURN_IF_ERROR(CheckName("a timetable's", put.name));
    RETURN_IF_ERROR(CheckTimetable(put.timetable));
    RETURN_IF_ERROR(CheckRange("the number of windows",
                               static_cast<double>(put.timetable.openings.windows.size()), 1,
                               kMaxStoredWindows));
    doors_.timetables.Set(put.name, std::make_shared<const Timetable>(put.timetable));
    if (doors_.timetables.size() <= kMaxTimetables) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        absl::StrCat("a graph may have ", kMaxTimetables, " timetables; remove some"));
  }

  absl::Status operator()(const RemoveTimetable& remove) {
    RETURN_IF_ERROR(CheckName("a timetable's", remove.name));
    if (doors_.timetables.Find(remove.name) == nullptr) return NoneNamed("timetable", remove.name);
    doors_.timetables.Erase(remove.name);
    return absl::OkStatus();
  }

 private:
  static constexpr bool kCoversParts = requires { &Editor::CoverParts; };

  void Cover(IdPair place, bool shut) {
    ++places_;
    const uint32_t* found = doors_.shut_places.Find(place);
    const uint32_t before = found == nullptr ? 0 : *found;
    const uint32_t after = shut ? before + 1 : before - 1;
    after == 0 ? doors_.shut_places.Erase(place) : doors_.shut_places.Set(place, after);
    if (before == 0 || after == 0) editor_.SetShut(place, shut);
  }

  Editor& editor_;
  Doors& doors_;
  const KeepGoing& keep_going_;
  uint64_t places_ = 0;
};

template <typename Editor>
absl::StatusOr<Graph> ApplyAll(Editor& editor, std::span<const Edit> edits, const char* field,
                               const KeepGoing& keep_going) {
  Applier applier(editor, keep_going);
  for (size_t i = 0; i < edits.size(); ++i) {
    RETURN_IF_ERROR(keep_going());
    if (const absl::Status status = std::visit(applier, edits[i]); !status.ok()) {
      return absl::Status(status.code(), absl::StrCat(field, "[", i, "]: ", status.message()));
    }
  }
  if constexpr (requires { editor.Settle(); }) RETURN_IF_ERROR(editor.Settle());
  return Graph(std::move(editor).Finish());
}

}  // namespace

absl::Status CheckName(const char* whose, const std::string& name) {
  if (!name.empty() && name.size() <= kMaxNameBytes &&
      std::ranges::none_of(name, absl::ascii_iscntrl)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrCat(whose, " name must have 1 to ", kMaxNameBytes,
                                                 " bytes and no control character"));
}

absl::Status NoneNamed(const char* thing, const std::string& name) {
  return absl::InvalidArgumentError(
      absl::StrCat("there is no ", thing, " named \"", absl::Utf8SafeCEscape(name), "\""));
}

absl::StatusOr<Graph> ApplyEdits(const Graph& graph, std::span<const Edit> edits,
                                 const GraphLimits& limits, const char* field,
                                 const KeepGoing& keep_going) {
  return std::visit(
      [&]<typename Kind>(const Kind& kind) {
        typename Kind::Editor editor(kind, limits);
        return ApplyAll(editor, edits, field, NowAndThen(keep_going));
      },
      graph);
}

}  // namespace waypost
