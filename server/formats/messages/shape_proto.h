// Shapes and links in the API's messages. Whoever uses one checks its values.
#pragma once

#include "absl/status/statusor.h"
#include "server/graph/navmesh/mesh_link.h"
#include "server/graph/shape.h"
#include "waypost/v1/navmesh.pb.h"
#include "waypost/v1/path.pb.h"

namespace waypost {

// Each fails with INVALID_ARGUMENT if a part is missing that has no default.
absl::StatusOr<Shape> FromProto(const v1::Shape& shape);
absl::StatusOr<Shape> RegionOf(const v1::Zone& zone);
absl::StatusOr<MeshLink> FromProto(const v1::NavmeshLink& link);

void ToProto(const Box& box, v1::Box* out);
void ToProto(const Shape& shape, v1::Shape* out);
void ToProto(const MeshLink& link, v1::NavmeshLink* out);

}  // namespace waypost
