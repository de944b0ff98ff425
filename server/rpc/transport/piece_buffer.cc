#include "server/rpc/transport/piece_buffer.h"

#include <algorithm>

#include "grpc/slice.h"

namespace waypost {

uint8_t* PieceBuffer::Place(size_t index, size_t size) {
  // From twice this, malloc may ask the kernel for each block.
  constexpr size_t kBlockBytes = 64 << 10;
  const MutexLock lock(mutex_);
  if (blocks_.empty() || used_ + size > blocks_.back().size()) {
    // The pieces to come are guessed to be like this one.
    const size_t count = std::clamp<size_t>(kBlockBytes / size, 1, unplaced_);
    // Unlike a small slice, a large one keeps its bytes in place when it moves.
    blocks_.emplace_back(grpc_slice_malloc_large(count * size), grpc::Slice::STEAL_REF);
    used_ = 0;
  }
  --unplaced_;
  pieces_[index] = {blocks_.size() - 1, used_, used_ + size};
  used_ += size;
  return const_cast<uint8_t*>(blocks_.back().begin()) + pieces_[index].begin;
}

grpc::ByteBuffer PieceBuffer::Join() const {
  const MutexLock lock(mutex_);
  std::vector<grpc::Slice> slices;
  for (auto piece = pieces_.begin(); piece != pieces_.end();) {
    Piece run = *piece++;
    while (piece != pieces_.end() && piece->block == run.block && piece->begin == run.end) {
      run.end = piece++->end;
    }
    if (run.end > run.begin) slices.push_back(blocks_[run.block].sub(run.begin, run.end));
  }
  return {slices.data(), slices.size()};
}

}  // namespace waypost
