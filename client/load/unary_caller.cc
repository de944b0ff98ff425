#include <type_traits>
#include <vector>

#include "client/load/caller.h"
#include "client/load/reply_arena.h"

namespace waypost::load {
namespace {

template <typename Reply>
class UnaryCaller final : public Caller {
 public:
  explicit UnaryCaller(CallerContext& context)
      : Caller(context), calls_(context.options.in_flight) {
    for (Call& call : calls_) {
      call.on_finish = [this, &call](bool /*ok*/) { Finish(call); };
      free_.push_back(&call);
    }
  }

  void Advance() override {
    while (!free_.empty()) {
      const std::optional<Clock::time_point> due = TakeTurn();
      if (!due) return;
      Start(*free_.back(), *due);
      free_.pop_back();
    }
  }

  bool IsIdle() const override { return free_.size() == calls_.size(); }

 private:
  struct Call {
    std::optional<grpc::ClientContext> rpc;
    Clock::time_point due;
    ReplyArena arena;
    Reply* reply = nullptr;
    grpc::Status status;
    Event on_finish;
  };

  void Start(Call& call, Clock::time_point due) {
    call.due = due;
    call.reply = call.arena.template Next<Reply>();
    grpc::ClientContext& rpc = call.rpc.emplace();
    rpc.set_deadline(std::chrono::system_clock::now() + sdk::Bounded(context().options.timeout));
    // The reader lives in the call's own memory, so it need not be kept.
    Send(rpc)->Finish(call.reply, &call.status, &call.on_finish);
  }

  auto Send(grpc::ClientContext& rpc) {
    if constexpr (std::is_same_v<Reply, v1::PathReply>) {
      return stub().AsyncFindPath(&rpc, NextRequest().queries(0), &context().queue);
    } else {
      return stub().AsyncFindPaths(&rpc, NextRequest(), &context().queue);
    }
  }

  void Finish(Call& call) {
    if (call.status.ok()) {
      context().tally.Add(*call.reply, Clock::now() - call.due);
    } else {
      Fail(sdk::FromGrpc(call.status), 1);
    }
    free_.push_back(&call);
    Advance();
  }

  std::vector<Call> calls_;
  std::vector<Call*> free_;
};

}  // namespace

std::unique_ptr<Caller> MakeUnaryCaller(CallerContext& context) {
  if (context.options.mode == Mode::kUnary) {
    return std::make_unique<UnaryCaller<v1::PathReply>>(context);
  }
  return std::make_unique<UnaryCaller<v1::PathBatchReply>>(context);
}

}  // namespace waypost::load
