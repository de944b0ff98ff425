// Messages to and from the bytes that calls on a completion queue read and write.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "google/protobuf/arena.h"
#include "grpc/slice.h"
#include "grpcpp/impl/codegen/proto_utils.h"
#include "grpcpp/support/byte_buffer.h"
#include "server/graph/limits.h"
#include "server/rpc/rpc_options.h"

namespace waypost {

// A message whose arena starts on the stack, so that one of usual size allocates nothing.
template <typename Message>
class ScratchMessage {
 public:
  // A constructor of our own keeps the block from being zeroed.
  ScratchMessage() : arena_(block_.data(), block_.size()) {}

  Message& operator*() const { return *message_; }
  Message* operator->() const { return message_; }

 private:
  alignas(std::max_align_t) std::array<char, 32 << 10> block_;
  google::protobuf::Arena arena_;
  Message* message_ = google::protobuf::Arena::CreateMessage<Message>(&arena_);
};

template <typename Message>
absl::Status ParseRequest(grpc::ByteBuffer& request, const PathLimits& limits, Message& out) {
  RETURN_IF_ERROR(CheckCount("bytes of queries", request.Length(), limits.max_query_bytes,
                             "--max-query-bytes"));
  if (grpc::SerializationTraits<Message>::Deserialize(&request, &out).ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("the request is not a valid ", out.GetTypeName()));
}

enum class WireType : uint8_t { kVarint, kFixed64, kSized };

// Protobuf's tag, for a field numbered below 16.
constexpr uint8_t Tag(int field, WireType type) {
  return static_cast<uint8_t>(field << 3 | static_cast<int>(type));
}

// `write` fills the buffer, given its start.
template <typename Write>
grpc::ByteBuffer MakeBuffer(size_t size, Write write) {
  grpc_slice raw = grpc_slice_malloc(size);
  write(GRPC_SLICE_START_PTR(raw));
  const grpc::Slice slice(raw, grpc::Slice::STEAL_REF);
  return {&slice, 1};
}

inline absl::Status ReplyTooLarge(uint64_t limit) {
  return absl::ResourceExhaustedError(
      absl::StrCat("the reply would pass the server's limit of ", limit,
                   " bytes; ask for fewer paths or points, or raise its --max-reply-bytes"));
}

inline grpc::ByteBuffer ToBuffer(const google::protobuf::MessageLite& message) {
  return MakeBuffer(message.ByteSizeLong(),
                    [&](uint8_t* out) { message.SerializeWithCachedSizesToArray(out); });
}

}  // namespace waypost
