#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/mutex.h"
#include "grpcpp/support/byte_buffer.h"

namespace waypost {

// The bytes of one message, written as numbered pieces in any order and from any threads. Pieces
// share a few blocks, which are sent as they are.
class PieceBuffer {
 public:
  explicit PieceBuffer(size_t count) : pieces_(count), unplaced_(count) {}

  // Where to write a piece, whose size is not 0. At most once for each.
  uint8_t* Place(size_t index, size_t size);
  // The pieces in order, once all that were placed are written.
  grpc::ByteBuffer Join() const;

 private:
  struct Piece {
    size_t block = 0;
    size_t begin = 0;
    size_t end = 0;
  };

  mutable Mutex mutex_;
  std::vector<Piece> pieces_ ABSL_GUARDED_BY(mutex_);
  size_t unplaced_ ABSL_GUARDED_BY(mutex_);
  std::vector<grpc::Slice> blocks_ ABSL_GUARDED_BY(mutex_);
  size_t used_ ABSL_GUARDED_BY(mutex_) = 0;  // Of the last block.
};

}  // namespace waypost
