#include "grpcpp/support/async_unary_call.h"
#include "server/rpc/queued_call.h"
#include "server/rpc/status.h"

namespace waypost {
namespace {

// A call with one request and one reply. `RequestCall` is a method of PathService, and `Answer`
// one of PathAnswerer.
template <auto RequestCall, auto Answer>
class UnaryCall : public QueuedCall<UnaryCall<RequestCall, Answer>> {
 public:
  explicit UnaryCall(const Lane& lane) : QueuedCall<UnaryCall>(lane) {}

  void Request(void* tag) {
    const Lane& lane = this->lane();
    (lane.paths.*RequestCall)(this->context(), &request_, &writer_, &lane.queue, &lane.queue, tag);
  }

  void Serve() {
    (this->lane().answerer.*Answer)(
        request_, this->caller(),
        [self = this->shared_from_this()](const absl::StatusOr<grpc::ByteBuffer>& reply) {
          if (!reply.ok()) return self->Fail(reply.status());
          self->writer_.Finish(*reply, grpc::Status::OK, self->FinishTag());
        });
  }

  void Fail(const absl::Status& status) {
    writer_.FinishWithError(ToGrpc(status), this->FinishTag());
  }

 private:
  grpc::ByteBuffer request_;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> writer_{this->context()};
};

}  // namespace

void AwaitFindPath(const Lane& lane) {
  UnaryCall<&PathService::RequestFindPath, &PathAnswerer::AnswerQuery>::Await(lane);
}

void AwaitQuerySpace(const Lane& lane) {
  UnaryCall<&PathService::RequestQuerySpace, &PathAnswerer::AnswerSpatialQuery>::Await(lane);
}

void AwaitFindPaths(const Lane& lane) {
  UnaryCall<&PathService::RequestFindPaths, &PathAnswerer::AnswerBatch>::Await(lane);
}

}  // namespace waypost
