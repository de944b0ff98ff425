#pragma once

#include <chrono>
#include <cstdint>

#include "grpcpp/support/byte_buffer.h"
#include "server/engine/engine.h"
#include "server/rpc/admission/guard.h"
#include "server/rpc/rpc_options.h"

namespace waypost {

// Turns the bytes of a path request into those of its reply. Working on bytes lets it check sizes
// before parsing, and hold a waiting reply in its smallest form. Thread-safe.
//
// Each method searches on the calling thread within the inline budget and leaves the rest to the
// pool, so `done` runs on either. `done` must keep `visit` alive.
class PathAnswerer {
 public:
  PathAnswerer(Engine& engine, const RpcOptions& options)
      : engine_(engine), limits_(options.paths), inline_budget_(options.inline_budget) {}

  // Answers a v1::PathQuery with a v1::PathReply.
  void AnswerQuery(grpc::ByteBuffer& request, const GuardedCall& guarded,
                   Done<grpc::ByteBuffer> done) const;
  // Answers a v1::SpatialQuery with a v1::SpatialReply.
  void AnswerSpatialQuery(grpc::ByteBuffer& request, const GuardedCall& guarded,
                          Done<grpc::ByteBuffer> done) const;

  // These answer a v1::PathBatch with a v1::PathBatchReply. A batch of too many queries fails the
  // first as a whole; the second fails each of its queries, so that a stream lives on.
  void AnswerBatch(grpc::ByteBuffer& request, const GuardedCall& guarded,
                   Done<grpc::ByteBuffer> done) const;
  void AnswerStreamedBatch(grpc::ByteBuffer& request, const GuardedCall& guarded,
                           Done<grpc::ByteBuffer> done) const;

 private:
  template <typename Kind>
  void AnswerOne(grpc::ByteBuffer& request, const GuardedCall& guarded,
                 Done<grpc::ByteBuffer> done) const;
  void StartBatch(grpc::ByteBuffer& request, const GuardedCall& guarded, bool streamed,
                  Done<grpc::ByteBuffer> done) const;

  Engine& engine_;
  PathLimits limits_;
  std::chrono::microseconds inline_budget_;
};

}  // namespace waypost
