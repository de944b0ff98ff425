#pragma once

// What the readers of queries share. Errors name the field.

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "server/formats/messages/timetable_proto.h"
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

}  // namespace waypost
