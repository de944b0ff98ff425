#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "server/planners/path_query.h"
#include "server/rpc/transport/wire.h"
#include "waypost/v1/path.pb.h"

namespace waypost {

// Writes the bytes of a v1::PathReply. Making a message of each point would take longer than
// finding the path, so the points are written directly. The reply must outlive it.
class PathEncoder {
 public:
  explicit PathEncoder(const PathReply& reply);

  size_t size() const { return size_; }
  // Gives the end of what it wrote.
  uint8_t* Write(uint8_t* out) const;

 private:
  ScratchMessage<v1::PathReply> rest_;
  std::span<const PathPoint> points_;
  size_t size_ = 0;
};

}  // namespace waypost
