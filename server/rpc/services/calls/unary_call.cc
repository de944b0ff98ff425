#include <string_view>

#include "grpcpp/support/async_unary_call.h"
#include "server/rpc/services/calls/queued_call.h"

namespace waypost {
namespace {

constexpr std::string_view kFindPath = "FindPath";
constexpr std::string_view kFindPaths = "FindPaths";
constexpr std::string_view kQuerySpace = "QuerySpace";

// A call with one request and one reply. `RequestCall` is a method of PathService, and `Answer`
// one of PathAnswerer.
template <const std::string_view& kName, auto RequestCall, auto Answer>
class UnaryCall : public QueuedCall<UnaryCall<kName, RequestCall, Answer>> {
 public:
  static constexpr std::string_view kMethod = kName;

  explicit UnaryCall(const QueueContext& io) : QueuedCall<UnaryCall>(io) {}

  void Request(void* tag) {
    const QueueContext& io = this->io();
    (io.paths.*RequestCall)(this->context(), &request_, &writer_, &io.queue, &io.queue, tag);
  }

  void Serve() {
    (this->io().answerer.*Answer)(
        request_, this->guarded(),
        [self = this->shared_from_this()](const absl::StatusOr<grpc::ByteBuffer>& reply) {
          if (!reply.ok()) return self->Fail(reply.status());
          self->writer_.Finish(*reply, self->End(absl::OkStatus()), self->FinishTag());
        });
  }

  void Fail(const absl::Status& status) {
    writer_.FinishWithError(this->End(status), this->FinishTag());
  }

 private:
  grpc::ByteBuffer request_;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> writer_{this->context()};
};

}  // namespace

void AwaitFindPath(const QueueContext& io) {
  UnaryCall<kFindPath, &PathService::RequestFindPath, &PathAnswerer::AnswerQuery>::Await(io);
}

void AwaitQuerySpace(const QueueContext& io) {
  UnaryCall<kQuerySpace, &PathService::RequestQuerySpace, &PathAnswerer::AnswerSpatialQuery>::Await(
      io);
}

void AwaitFindPaths(const QueueContext& io) {
  UnaryCall<kFindPaths, &PathService::RequestFindPaths, &PathAnswerer::AnswerBatch>::Await(io);
}

}  // namespace waypost
