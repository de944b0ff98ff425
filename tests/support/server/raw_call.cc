#include "tests/support/server/raw_call.h"

#include <stdexcept>

#include "client/sdk/connection.h"
#include "google/protobuf/text_format.h"

namespace waypost::testing {

std::vector<const google::protobuf::MethodDescriptor*> AllRpcs() {
  std::vector<const google::protobuf::MethodDescriptor*> rpcs;
  for (const auto* message :
       {v1::ServerInfo::descriptor(), v1::PathBatch::descriptor(), v1::PlanRequest::descriptor()}) {
    for (int i = 0; i < message->file()->service_count(); ++i) {
      const auto* service = message->file()->service(i);
      for (int j = 0; j < service->method_count(); ++j) rpcs.push_back(service->method(j));
    }
  }
  return rpcs;
}

RawCall::RawCall(const std::string& address, const std::string& rpc, const std::string& token) {
  for (const auto* method : AllRpcs()) {
    if (method->name() == rpc) method_ = method;
  }
  const std::string path =
      method_ == nullptr ? rpc : "/" + method_->service()->full_name() + "/" + rpc;
  if (!token.empty()) context_.AddMetadata("authorization", "Bearer " + token);
  const sdk::Connection connection({.address = address});
  call_ = grpc::GenericStub(connection.channel()).PrepareCall(&context_, path, &queue_);
  call_->StartCall(this);
  writable_ = AwaitStep();
}

void RawCall::Send(const std::string& text) {
  const std::unique_ptr<google::protobuf::Message> request(
      google::protobuf::MessageFactory::generated_factory()
          ->GetPrototype(method_->input_type())
          ->New());
  if (!google::protobuf::TextFormat::ParseFromString(text, request.get())) {
    throw std::invalid_argument("not a " + request->GetTypeName() + ": " + text);
  }
  SendBytes(request->SerializeAsString());
}

void RawCall::SendBytes(const std::string& bytes) {
  if (!writable_) return;
  const grpc::Slice slice(bytes);
  call_->Write(grpc::ByteBuffer(&slice, 1), this);
  writable_ = AwaitStep();
}

void RawCall::Close() {
  if (!writable_) return;
  call_->WritesDone(this);
  AwaitStep();
}

std::optional<std::string> RawCall::Receive() {
  grpc::ByteBuffer buffer;
  call_->Read(&buffer, this);
  grpc::Slice slice;
  if (!AwaitStep() || !buffer.DumpToSingleSlice(&slice).ok()) return std::nullopt;
  return std::string(slice.begin(), slice.end());
}

absl::Status RawCall::Finish() {
  while (Receive()) continue;
  grpc::Status status;
  call_->Finish(&status, this);
  AwaitStep();
  return sdk::FromGrpc(status);
}

bool RawCall::AwaitStep() {
  void* tag = nullptr;
  bool ok = false;
  return queue_.Next(&tag, &ok) && ok;
}

}  // namespace waypost::testing
