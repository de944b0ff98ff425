#pragma once

#include "absl/functional/function_ref.h"
#include "server/graph/edge.h"
#include "waypost/v1/graph.pb.h"

namespace waypost {

// Collects items in a part, and sends the part when the next item would overfill it.
class PartWriter {
 public:
  explicit PartWriter(absl::FunctionRef<bool(const v1::Graph&)> send) : send_(send) {}

  v1::Graph& part() { return part_; }

  // Call before adding `item` to part(). The first part always gets an item: a grid's singular
  // fields alone would pass for a whole grid, all open.
  bool MakeRoomFor(const google::protobuf::MessageLite& item) {
    constexpr size_t kPartBytes = size_t{1} << 20;
    constexpr size_t kTagAndLengthBytes = 4;
    const size_t item_bytes = item.ByteSizeLong() + kTagAndLengthBytes;
    if (bytes_ > 0 && bytes_ + item_bytes > kPartBytes && !Send()) return false;
    bytes_ += item_bytes;
    return true;
  }

  bool Send() {
    const bool sent = send_(part_);
    part_.Clear();
    bytes_ = 0;
    return sent;
  }

 private:
  absl::FunctionRef<bool(const v1::Graph&)> send_;
  v1::Graph part_;
  size_t bytes_ = 0;
};

template <typename EdgeOrLink>
EdgeOrLink WithTraitsOf(const Edge& edge) {
  EdgeOrLink out;
  out.set_cost(edge.cost);
  out.set_area(edge.area);
  out.set_needs(edge.needs);
  return out;
}

}  // namespace waypost
