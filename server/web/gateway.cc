#include "server/web/gateway.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/rpc/transport/status.h"
#include "server/rpc/transport/wire.h"

namespace waypost {

LocalCall::LocalCall(const std::shared_ptr<grpc::Channel>& channel,
                     const google::protobuf::MethodDescriptor& method,
                     const std::string& authorization) {
  // gRPC aborts on other bytes in a header, and no token has them.
  if (!authorization.empty() && std::ranges::all_of(authorization, absl::ascii_isprint)) {
    context_.AddMetadata("authorization", authorization);
  }
  stream_ = grpc::GenericStub(channel).PrepareCall(
      &context_, absl::StrCat("/", method.service()->full_name(), "/", method.name()), &queue_);
  Result started;
  stream_->StartCall(&started);
  Complete(started);
}

LocalCall::~LocalCall() {
  if (!ended_) {
    context_.TryCancel();
    if (reading_) Complete(read_);
    grpc::Status cancelled;
    Result finished;
    stream_->Finish(&cancelled, &finished);
    Complete(finished);
  }
  queue_.Shutdown();
}

bool LocalCall::Complete(Result& result, std::chrono::system_clock::time_point deadline) {
  while (!result) {
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok, deadline) != grpc::CompletionQueue::GOT_EVENT) return false;
    *static_cast<Result*>(tag) = ok;
  }
  return *result;
}

bool LocalCall::Write(const Message& request) {
  if (ended_) return false;
  Result written;
  stream_->Write(ToBuffer(request), &written);
  return Complete(written);
}

void LocalCall::EndWrites() {
  if (ended_) return;
  Result closed;
  stream_->WritesDone(&closed);
  Complete(closed);
}

LocalCall::Heard LocalCall::ReadWithin(Message& reply, std::chrono::milliseconds patience) {
  if (ended_) return Heard::kEnd;
  if (!std::exchange(reading_, true)) {
    read_.reset();
    stream_->Read(&incoming_, &read_);
  }
  const bool heard = Complete(read_, std::chrono::system_clock::now() + patience);
  if (!read_) return Heard::kNothingYet;
  reading_ = false;
  if (heard && grpc::SerializationTraits<Message>::Deserialize(&incoming_, &reply).ok()) {
    return Heard::kMessage;
  }
  if (heard) context_.TryCancel();
  grpc::Status end;
  Result finished;
  stream_->Finish(&end, &finished);
  Complete(finished);
  ended_ = true;
  status_ = {static_cast<absl::StatusCode>(end.error_code()), end.error_message()};
  return Heard::kEnd;
}

LocalCall::Heard LocalCall::Read(Message& reply, std::chrono::milliseconds patience,
                                 const std::function<bool()>& caller_gone) {
  constexpr std::chrono::milliseconds kHangUpPoll{50};
  for (; patience.count() > 0 && !caller_gone(); patience -= kHangUpPoll) {
    const Heard heard = ReadWithin(reply, std::min(patience, kHangUpPoll));
    if (heard != Heard::kNothingYet) return heard;
  }
  return Heard::kNothingYet;
}

bool LocalCall::Await(Message& reply, const std::function<bool()>& caller_gone) {
  const Heard heard = Read(reply, std::chrono::milliseconds::max(), caller_gone);
  if (heard == Heard::kNothingYet) status_ = CallerGone();
  return heard == Heard::kMessage;
}

void Gateway::Open(std::shared_ptr<grpc::Channel> channel) {
  const MutexLock lock(mutex_);
  channel_ = std::move(channel);
}

absl::StatusOr<std::shared_ptr<LocalCall>> Gateway::Call(
    const google::protobuf::MethodDescriptor& method, const std::string& authorization) const {
  MutexLock lock(mutex_);
  const std::shared_ptr<grpc::Channel> channel = channel_;
  lock.Unlock();
  if (channel == nullptr) return absl::UnavailableError("the server is still starting");
  return std::make_shared<LocalCall>(channel, method, authorization);
}

const google::protobuf::MethodDescriptor& MethodNamed(const std::string& name) {
  return *google::protobuf::DescriptorPool::generated_pool()->FindMethodByName("waypost.v1." +
                                                                               name);
}

}  // namespace waypost
