#pragma once

// What the readers of queries share. Errors name the field.

#include <optional>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "common/node_name.h"
#include "server/formats/messages/graph_proto.h"
#include "server/planners/path_query.h"
#include "waypost/v1/common.pb.h"

namespace waypost {

template <typename Ours, typename Theirs>
constexpr bool SameNumber(Ours ours, Theirs theirs) {
  return static_cast<int>(ours) == static_cast<int>(theirs);
}

template <typename Ours>
absl::Status ReadEnum(const char* field, int value, int max, Ours& out) {
  if (value < 0 || value > max) {
    return absl::InvalidArgumentError(absl::StrCat(
        field, " is ", value, " but this server knows only the values from 0 to ", max));
  }
  out = static_cast<Ours>(value);
  return absl::OkStatus();
}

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

}  // namespace waypost
