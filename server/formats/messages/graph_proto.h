// Graphs to and from the API's messages.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/graph/limits.h"
#include "waypost/v1/graph.pb.h"

namespace waypost {

// Builds a graph from the parts of an upload as they arrive, keeping only their doors. Errors name
// the field, with its index over the whole upload; after one, discard the assembler. Not
// thread-safe.
class GraphAssembler {
 public:
  explicit GraphAssembler(const GraphLimits& limits);
  GraphAssembler(GraphAssembler&& other) noexcept;
  GraphAssembler& operator=(GraphAssembler&& other) noexcept;
  ~GraphAssembler();

  absl::Status Add(const v1::Graph& part);
  // Overrides the weld distance of a navmesh whose first part has come, and welds it even if it
  // asks for only its listed joins. It does nothing to another kind of graph.
  absl::Status Weld(double distance);
  // What is accepted but looks like a mistake is added to `warnings`.
  absl::StatusOr<Graph> Finish(std::vector<std::string>* warnings = nullptr) &&;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Sends `graph` in parts of at most about 1 MiB, or of one grid row where that is larger. Uploading
// the parts, or their merger, gives an equal graph. Stops and returns false once `send` does.
bool ExportGraph(const Graph& graph, absl::FunctionRef<bool(const v1::Graph& part)> send);

inline Point FromProto(const v1::Point& point) { return {point.x(), point.y(), point.z()}; }
inline Box FromProto(const v1::Box& box) { return {FromProto(box.min()), FromProto(box.max())}; }
std::optional<Point> PositionOf(const v1::Node& node);
AreaType FromProto(const v1::AreaType& type);
// Reads a grid's singular fields. Refuses unknown enum values; GridBuilder checks the rest.
absl::StatusOr<GridSettings> FromProto(const v1::Grid& grid);

template <typename EdgeOrLink>
EdgeTraits TraitsOf(const EdgeOrLink& edge) {
  EdgeTraits traits;
  traits.two_way = edge.two_way();
  if (edge.has_cost()) traits.cost = edge.cost();
  if (edge.has_reverse_cost()) traits.reverse_cost = edge.reverse_cost();
  traits.area = edge.area();
  traits.needs = edge.needs();
  return traits;
}

inline void ToProto(const Point& point, v1::Point* out) {
  out->set_x(point.x);
  out->set_y(point.y);
  out->set_z(point.z);
}
void ToProto(const AreaType& type, v1::AreaType* out);
// Sets a grid's singular fields.
void ToProto(const GridSettings& settings, v1::Grid* out);

}  // namespace waypost
