#include <memory>
#include <vector>

#include "server/store/image/kinds.h"

namespace waypost {
namespace {

void WriteSpot(const Spot& spot, store::ByteWriter& out) {
  out.Position({spot.at.x, spot.at.y, spot.height});
}

Spot ReadSpot(store::ByteReader& in) { return ToSpot(in.Position(), UpAxis::kZ); }

}  // namespace

// A side is written as its id plus one, so that none is 0.
void MeshImage::Write(const Mesh& mesh, store::ByteWriter& out) {
  out.Flag(mesh.up_axis() == UpAxis::kY);
  out.Number(mesh.polygon_count());
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    out.Number(mesh.first_side(polygon + 1) - mesh.first_side(polygon));
    for (SideId id = mesh.first_side(polygon); id < mesh.first_side(polygon + 1); ++id) {
      WriteSpot(mesh.side(id).start, out);
      out.Number(SideId{mesh.side(id).twin + 1});
    }
    out.Number(mesh.detail(polygon).size());
    for (const Mesh::Triangle& triangle : mesh.detail(polygon)) {
      for (const Spot& spot : triangle) WriteSpot(spot, out);
    }
  }
  out.Number(mesh.stops_.size());
  for (const Mesh::Stop& stop : mesh.stops_) {
    WriteSpot(stop.spot, out);
    out.Number(stop.polygon);
    out.Number(SideId{stop.side + 1});
    out.Number(stop.own_edges);
  }
  out.Number(mesh.first_link_stop());
}

std::shared_ptr<const Mesh> MeshImage::Read(store::ByteReader& in) {
  const auto mesh = std::make_shared<Mesh>();
  std::vector<Mesh::Side>& sides = mesh->sides_;
  mesh->up_axis_ = in.Flag() ? UpAxis::kY : UpAxis::kZ;
  const auto polygons = static_cast<PolygonId>(in.Count());
  for (PolygonId polygon = 0; polygon < polygons && in.ok(); ++polygon) {
    size_t left = in.Count();
    for (in.Require(left >= 3); left > 0 && in.ok(); --left) {
      sides.push_back({ReadSpot(in), polygon, in.Below() - 1});
    }
    mesh->first_side_.push_back(static_cast<SideId>(sides.size()));
    for (left = in.Count(); left > 0 && in.ok(); --left) {
      mesh->detail_.push_back({ReadSpot(in), ReadSpot(in), ReadSpot(in)});
    }
    mesh->first_detail_.push_back(static_cast<uint32_t>(mesh->detail_.size()));
  }
  sides.shrink_to_fit();
  for (const Mesh::Side& side : sides) in.Require(side.twin == kNoSide || side.twin < sides.size());
  mesh->stops_.resize(in.Count());
  for (Mesh::Stop& stop : mesh->stops_) {
    stop = {ReadSpot(in), in.Below(polygons), in.Below(sides.size() + 1) - 1, in.Below()};
  }
  mesh->first_link_stop_ = in.Below(polygons + mesh->stops_.size() + 1);
  if (!in.Require(polygons > 0 && mesh->first_link_stop_ >= polygons)) return nullptr;
  mesh->IndexPolygons();
  return mesh;
}

bool MeshImage::Fits(const WaypointGraph& graph) {
  const Mesh& mesh = *graph.mesh();
  if (!graph.has_positions() || graph.node_count() != mesh.polygon_count() + mesh.stops_.size() ||
      (graph.node_count() - mesh.first_link_stop()) % 2 != 0) {
    return false;
  }
  for (NodeId node = 0; node < graph.node_count(); ++node) {
    const std::span<const Edge> edges = graph.EdgesFrom(node);
    const bool fits = mesh.IsStop(node) ? mesh.stop(node).own_edges <= edges.size()
                                        : !edges.empty() && edges.front().to == node;
    if (!fits) return false;
  }
  return true;
}

}  // namespace waypost
