#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "waypost/v1/navmesh.pb.h"

namespace waypost::formats {

// GraphAssembler's work for a navmesh.
class MeshAssembler {
 public:
  // Takes the singular fields of the first part; pass that part to Add as well.
  MeshAssembler(const v1::Navmesh& first, const GraphLimits& limits);

  absl::Status Add(const v1::Navmesh& part);
  absl::Status Weld(double distance);
  absl::StatusOr<Graph> Finish(const AreaTable& areas, std::vector<std::string>* warnings) &&;

 private:
  absl::Status CheckSameSettings(const v1::Navmesh& part) const;
  absl::Status AddPolygon(const v1::NavmeshPolygon& polygon);
  absl::Status AddLink(const v1::NavmeshLink& link);

  UpAxis up_axis_;
  bool only_listed_joins_;
  double weld_distance_;  // The first part's.
  bool overridden_ = false;
  uint64_t max_joins_;
  MeshBuilder builder_;
  std::vector<MeshJoin> joins_;  // They may come before their polygons.
  uint64_t link_count_ = 0;
};

}  // namespace waypost::formats
