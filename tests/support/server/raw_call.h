#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "google/protobuf/descriptor.h"
#include "grpcpp/generic/generic_stub.h"

namespace waypost::testing {

// Every RPC of the API, from the descriptors.
std::vector<const google::protobuf::MethodDescriptor*> AllRpcs();

// A call of any RPC, on a connection of its own, as a client without the SDK would make it.
class RawCall {
 public:
  // `rpc` is a name such as "FindPath", or a whole path. An empty `token` sends no header.
  RawCall(const std::string& address, const std::string& rpc, const std::string& token);
  ~RawCall() { context_.TryCancel(); }

  // Takes the request in protobuf's text form.
  void Send(const std::string& text);
  void SendBytes(const std::string& bytes);
  void Close();
  // The next reply; none once the call has ended.
  std::optional<std::string> Receive();
  // Reads past any replies that are left.
  absl::Status Finish();

 private:
  bool AwaitStep();

  const google::protobuf::MethodDescriptor* method_ = nullptr;
  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::GenericClientAsyncReaderWriter> call_;
  bool writable_ = false;
};

}  // namespace waypost::testing
