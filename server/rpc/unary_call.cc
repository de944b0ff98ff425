#include <string_view>

#include "grpcpp/support/async_unary_call.h"
#include "server/rpc/queued_call.h"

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

  explicit UnaryCall(const Lane& lane) : QueuedCall<UnaryCall>(lane) {}

  void Request(void* tag) {
    const Lane& lane = this->lane();
    (lane.paths.*RequestCall)(this->context(), &request_, &writer_, &lane.queue, &lane.queue, tag);
  }

  void Serve() {
    (this->lane().answerer.*Answer)(
        request_, this->visit(),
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

void AwaitFindPath(const Lane& lane) {
  UnaryCall<kFindPath, &PathService::RequestFindPath, &PathAnswerer::AnswerQuery>::Await(lane);
}

void AwaitQuerySpace(const Lane& lane) {
  UnaryCall<kQuerySpace, &PathService::RequestQuerySpace, &PathAnswerer::AnswerSpatialQuery>::Await(
      lane);
}

void AwaitFindPaths(const Lane& lane) {
  UnaryCall<kFindPaths, &PathService::RequestFindPaths, &PathAnswerer::AnswerBatch>::Await(lane);
}

}  // namespace waypost
