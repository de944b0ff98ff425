// What an upload's FileOptions say of a bake.
#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/navmesh/baking/level.h"
#include "server/graph/edit.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::formats {

struct BakeOptions {
  UpAxis up_axis = UpAxis::kY;
  BakeSettings settings;
  std::vector<AreaVolume> volumes;
  std::vector<MeshLink> links;
  // For the links that have names.
  std::vector<Edit> edits;
};

// Errors name the field.
absl::StatusOr<BakeOptions> ReadBakeOptions(const v1::FileOptions& options);

// Gives a level's triangles the areas of their materials and groups.
void ApplyNamedAreas(const v1::FileOptions& options, Level& level);
// Fails if the options name a material or group that the level lacks, and says which it has.
absl::Status CheckAreaNames(const v1::FileOptions& options, const Level& level);

// The options that a level was baked with, and those that an update adds. Fails if that changes how
// it is baked.
absl::StatusOr<v1::FileOptions> MergeBakeOptions(const std::string& stored,
                                                 const v1::FileOptions& given);

}  // namespace waypost::formats
