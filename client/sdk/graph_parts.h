#pragma once

#include <cstdint>
#include <vector>

#include "client/sdk/upload_sink.h"
#include "waypost/v1/graph.pb.h"

namespace waypost::sdk {

// Cuts a graph into parts of about kMessageBytes that merge to the whole. It finds the lists to cut
// by reflection, so that no field added to the API can be left behind. `graph` must outlive it.
class GraphParts {
 public:
  explicit GraphParts(const v1::Graph& graph);

  // The sum of the content that Send reports.
  uint64_t total_bytes() const { return total_bytes_; }
  void Send(UploadSink sink) const;

 private:
  using Field = google::protobuf::FieldDescriptor;

  struct List {
    const google::protobuf::Message* owner;  // The graph, or its kind.
    const Field* field;
  };

  const v1::Graph& graph_;
  v1::Graph head_;  // Everything but the lists.
  const Field* kind_field_ = nullptr;
  std::vector<List> lists_;  // Doors, and the lists of the graph's kind.
  uint64_t total_bytes_ = 0;
};

}  // namespace waypost::sdk
