// Edits and doors from the API's messages. ApplyEdits checks their values.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/edit.h"
#include "waypost/v1/edit.pb.h"

namespace waypost {

using EditMessages = google::protobuf::RepeatedPtrField<v1::Edit>;

// Each fails with INVALID_ARGUMENT if a shape or an end is missing.
absl::StatusOr<PutDoor> FromProto(const v1::Door& door);
absl::StatusOr<PutObstacle> FromProto(const v1::Obstacle& obstacle);
absl::StatusOr<AddLink> FromProto(const v1::NamedLink& link);
absl::StatusOr<PaintPolygons> FromProto(const v1::PaintedArea& area);
absl::StatusOr<PutTimetable> FromProto(const v1::NamedTimetable& timetable);

// Fails with INVALID_ARGUMENT, naming the item, if one lacks its change or the place to make it.
absl::StatusOr<std::vector<Edit>> FromProto(const EditMessages& edits);

// A hash of the edits and their order that is the same in every process.
uint64_t Fingerprint(const EditMessages& edits);

}  // namespace waypost
