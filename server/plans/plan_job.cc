#include <algorithm>
#include <new>
#include <optional>
#include <utility>

#include "server/plans/session_state.h"
#include "server/pool/job.h"

namespace waypost {
namespace {

absl::Status OutOfMemory() {
  return absl::ResourceExhaustedError("the server has too little memory for this plan");
}

// Reviews the agents that something has happened to, and searches for those that need it. Reviews
// are quick and go on beside a long search, so that all who share a goal are known before the first
// is served.
class PlanJob final : public Job {
 public:
  explicit PlanJob(const std::shared_ptr<SessionState>& session)
      : Job({.share = session->share, .cancelled = {session, &session->closed}}),
        session_(session),
        services_(session->services) {}

  Progress Run(Scratch& scratch, Clock::time_point pause_at) override {
    const Clock::time_point start = Clock::now();
    const Clock::duration half_slice = (pause_at - start) / 2;
    while (ReviewOne() && Clock::now() < start + half_slice) {
    }
    // A job that pauses with its scratch has one of the few slots for long searches, and must give
    // it up when that search ends.
    const bool has_slot = holds_scratch();
    while (SearchOne(scratch, pause_at, half_slice) && !has_slot && Clock::now() < pause_at) {
    }
    if (holds_scratch() && blocked()) Restart();
    const Progress progress = holds_scratch() ? Progress::kPaused : Yield();
    if (session_->has_news.exchange(false)) TellNews();
    return progress;
  }

  void Restart() override {
    if (search_ != nullptr) search_->Restart();
  }
  bool blocked() const override { return *making_view_; }
  // Nobody listens to a closed session or a stopping engine. Memory that ran out between two
  // agents' searches may have lost an update, so the session cannot go on.
  void Fail(absl::Status status) override {
    if (!absl::IsResourceExhausted(status)) return;
    session_->failed = true;
    TellNews();
  }

 private:
  // A member on loan from the agent table, with its orders as they were then.
  struct Turn {
    std::shared_ptr<AgentTable::Member> member;
    Orders orders;
    // The version that it sees, which stays while its view is made: otherwise steady edits could
    // keep it waiting for ever.
    absl::StatusOr<Pinned> pinned = Pinned();
  };

  void TellNews() {
    const MutexLock lock(session_->news_mutex);
    if (session_->on_news) session_->on_news();
  }

  bool holds_scratch() const { return search_ != nullptr && search_->holds_scratch(); }

  // Gives false if no member waits, or its view is not made yet.
  bool Begin(Turn& turn, std::shared_ptr<AgentTable::Member> (AgentTable::*next)()) {
    if (blocked()) return false;
    if (turn.member != nullptr) return true;
    {
      const MutexLock lock(session_->mutex);
      turn.member = (session_->agent_table.*next)();
      if (turn.member == nullptr) return false;
      turn.orders = turn.member->orders;
    }
    turn.pinned = turn.member->tracker().Latest(services_.catalog);
    if (!turn.pinned.ok() || HasQuickView(*turn.pinned)) return true;
    MakeView(*turn.pinned);
    return false;
  }

  void MakeView(const Pinned& pinned) {
    *making_view_ = true;
    services_.view_makers.Post(
        [pinned, making = making_view_, closed = caller().cancelled, &pool = services_.pool] {
          try {
            if (!*closed) pinned.indexed->versioned_view();
          } catch (const std::bad_alloc&) {
            // The job tries once more, and tells the agent.
          }
          *making = false;
          pool.Unblock();
        });
  }

  void End(Turn& turn, std::optional<PlanUpdate> update) {
    const Turn ended = std::exchange(turn, {});  // Freed after the lock is let go.
    const MutexLock lock(session_->mutex);
    if (update && !ended.member->removed()) {
      session_->outbox.Put(*std::move(update));
      session_->has_news = true;
    }
    session_->agent_table.Return(*ended.member, ended.member->plan.needs_search());
  }

  // Gives whether it finished with a member.
  bool ReviewOne() {
    if (!Begin(review_turn_, &AgentTable::NextReview)) return false;
    AgentPlan& plan = review_turn_.member->plan;
    std::optional<PlanUpdate> update;
    try {
      update = plan.Review(review_turn_.orders, review_turn_.pinned);
    } catch (const std::bad_alloc&) {
      update = plan.Fail(OutOfMemory());
    }
    End(review_turn_, std::move(update));
    return true;
  }

  // Gives whether it finished with a member.
  bool SearchOne(Scratch& scratch, Clock::time_point pause_at, Clock::duration least_time) {
    if (search_ == nullptr && !Begin(search_turn_, &AgentTable::NextSearch)) return false;
    std::optional<PlanUpdate> update;
    try {
      if (!Search(scratch, pause_at, least_time, update)) return false;
    } catch (const std::bad_alloc&) {
      search_ = nullptr;
      update = search_turn_.member->plan.Fail(OutOfMemory());
    }
    search_ = nullptr;
    End(search_turn_, std::move(update));
    return true;
  }

  // Gives false if it paused. A search is finished for the version that it began on, whatever has
  // happened since, or steady edits would starve a long one.
  bool Search(Scratch& scratch, Clock::time_point pause_at, Clock::duration least_time,
              std::optional<PlanUpdate>& update) {
    AgentPlan& plan = search_turn_.member->plan;
    if (search_ == nullptr) {
      update = plan.Review(search_turn_.orders, search_turn_.pinned);
      if (!plan.needs_search()) return true;
      search_ = plan.BeginSearch(*search_turn_.pinned);
      search_time_ = {};
    } else if (const MutexLock lock(session_->mutex); search_turn_.member->removed()) {
      return true;
    }
    // A short search that began late in the slice is not worth pausing.
    const Clock::time_point start = Clock::now();
    std::optional<absl::StatusOr<SearchResult>> found =
        search_->Continue(scratch, std::max(pause_at, start + least_time));
    search_time_ += Clock::now() - start;
    if (!found) return false;
    update = found->ok() ? plan.Conclude(**std::move(found), *search_, search_time_)
                         : plan.Fail(found->status());
    return true;
  }

  // Goes to the back of the pool's queue, or ends if nothing is due.
  Progress Yield() {
    if (review_turn_.member != nullptr || search_turn_.member != nullptr) return Progress::kBlocked;
    const MutexLock lock(session_->mutex);
    if (session_->agent_table.has_work()) return Progress::kBlocked;
    session_->has_job = false;
    session_->has_news = true;
    return Progress::kDone;
  }

  std::shared_ptr<SessionState> session_;
  PlanServices& services_;
  std::shared_ptr<std::atomic<bool>> making_view_ = std::make_shared<std::atomic<bool>>(false);
  Turn review_turn_;
  Turn search_turn_;
  std::unique_ptr<Replan> search_;
  std::chrono::nanoseconds search_time_{};
};

}  // namespace

void StartPlanJob(const std::shared_ptr<SessionState>& session) {
  auto job = std::make_unique<PlanJob>(session);
  if (const MutexLock lock(session->mutex); std::exchange(session->has_job, true)) return;
  session->services.pool.Enlist(std::move(job));
}

}  // namespace waypost
