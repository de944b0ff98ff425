// Edits and doors from the API's messages. ApplyEdits checks their values.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/edit.h"
#include "waypost/v1/edit.pb.h"

namespace waypost {

using EditMessages = google::protobuf::RepeatedPtrField<v1::Edit>;

PutDoor FromProto(const v1::Door& door);

// Fails with INVALID_ARGUMENT, naming the item, if one lacks its change or the place to make it.
absl::StatusOr<std::vector<Edit>> FromProto(const EditMessages& edits);

// A hash of the edits and their order that is the same in every process.
uint64_t Fingerprint(const EditMessages& edits);

}  // namespace waypost
