// Places and timetables to and from the API's messages. Errors name the field.
#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "common/node_name.h"
#include "server/formats/messages/graph_proto.h"
#include "server/graph/timetables/timetable.h"
#include "waypost/v1/timing.pb.h"

namespace waypost {

inline absl::Status ReadLocation(const char* field, std::optional<int> index,
                                 const v1::Location& location, Location& out) {
  if (location.has_position()) {
    out = FromProto(location.position());
  } else if (location.has_node()) {
    out = location.node();
  } else if (location.has_node_name()) {
    out = IdOfNodeName(location.node_name());
  } else {
    return absl::InvalidArgumentError(absl::StrCat(
        field, index ? absl::StrCat("[", *index, "]") : "", " needs a position or a node"));
  }
  return absl::OkStatus();
}

void ToProto(const Location& location, v1::Location* out);

absl::StatusOr<Timetable> FromProto(const v1::Timetable& timetable);
void ToProto(const Timetable& timetable, v1::Timetable* out);

}  // namespace waypost
