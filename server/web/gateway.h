// The JSON API makes gRPC calls to its own server, so that both have the same rules, limits, logs
// and metrics, and no second copy of them.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/message.h"
#include "grpcpp/channel.h"
#include "grpcpp/generic/generic_stub.h"

namespace waypost {

// One call of any kind. It is cancelled if it is dropped before its end. Not thread-safe.
class LocalCall {
 public:
  using Message = google::protobuf::Message;
  enum class Heard : uint8_t { kMessage, kNothingYet, kEnd };

  LocalCall(const std::shared_ptr<grpc::Channel>& channel,
            const google::protobuf::MethodDescriptor& method, const std::string& authorization);
  ~LocalCall();

  // False once the call has ended.
  bool Write(const Message& request);
  void EndWrites();

  // These wait no longer than the HTTP caller does.
  Heard Read(Message& reply, std::chrono::milliseconds patience,
             const std::function<bool()>& caller_gone);
  // False at the end.
  bool Await(Message& reply, const std::function<bool()>& caller_gone);
  // How the call ended, once a read has said that it did.
  const absl::Status& status() const { return status_; }

 private:
  // An operation, whose address is its tag. It has a result once it is complete.
  using Result = std::optional<bool>;

  Heard ReadWithin(Message& reply, std::chrono::milliseconds patience);
  bool Complete(Result& result, std::chrono::system_clock::time_point deadline =
                                    std::chrono::system_clock::time_point::max());

  grpc::ClientContext context_;
  grpc::CompletionQueue queue_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> stream_;
  grpc::ByteBuffer incoming_;
  bool reading_ = false;
  bool ended_ = false;
  Result read_;
  absl::Status status_;
};

// Thread-safe.
class Gateway {
 public:
  // The HTTP port is up before the gRPC server is. Until this, calls are UNAVAILABLE.
  void Open(std::shared_ptr<grpc::Channel> channel);

  absl::StatusOr<std::shared_ptr<LocalCall>> Call(const google::protobuf::MethodDescriptor& method,
                                                  const std::string& authorization) const;

 private:
  mutable Mutex mutex_;
  std::shared_ptr<grpc::Channel> channel_ ABSL_GUARDED_BY(mutex_);
};

// Takes a name such as "PathService.FindPath", which must exist.
const google::protobuf::MethodDescriptor& MethodNamed(const std::string& name);

}  // namespace waypost
