#include "server/replication/fetching_session.h"

#include <algorithm>
#include <deque>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "common/mutex.h"

namespace waypost {
namespace {

// They keep graphs in memory until the plans on them have started, and hold them themselves.
using Holds = std::vector<std::shared_ptr<void>>;

// What a session shares with its fetches, which may outlive it.
struct HeldCommands {
  struct Batch {
    std::vector<PlanCommand> commands;
    size_t fetches = 0;
    Holds holds;
  };

  // Refuses the batch's starts on a graph that could not be had, and applies what is ready.
  void OnFetched(Batch& batch, const std::string& graph, const absl::Status& status,
                 std::shared_ptr<void> hold) {
    const MutexLock lock(mutex);
    if (session == nullptr) return;
    batch.holds.push_back(std::move(hold));
    // A plan follows its graph, so it may as well start from the latest version that there is.
    for (PlanCommand& command : batch.commands) {
      const auto* spec = std::get_if<PlanSpec>(&command.command);
      if (spec != nullptr && spec->graph == graph && !status.ok() && !absl::IsOutOfRange(status)) {
        command.command = status;
      }
    }
    for (--batch.fetches; !batches.empty() && batches.front().fetches == 0; batches.pop_front()) {
      waiting -= batches.front().commands.size();
      if (failure.ok()) failure = session->Apply(std::move(batches.front().commands));
    }
  }

  Mutex mutex;
  std::unique_ptr<PlanSession> session ABSL_GUARDED_BY(mutex);  // Null once closed.
  std::deque<Batch> batches ABSL_GUARDED_BY(mutex);
  size_t waiting ABSL_GUARDED_BY(mutex) = 0;
  absl::Status failure ABSL_GUARDED_BY(mutex);
};

// A graph may be evicted between its loading and the hold, and is then fetched again.
void FetchFor(const std::shared_ptr<HeldCommands>& held, HeldCommands::Batch& batch,
              Replicator& replicator, const std::string& graph, uint64_t min_version,
              int tries = 4) {
  const auto done = [held, &batch, &replicator, graph, min_version, tries](const auto& snapshot) {
    std::shared_ptr<void> hold = snapshot.ok() ? (*snapshot)->history().Hold() : nullptr;
    if (snapshot.ok() && hold == nullptr && tries > 1) {
      return FetchFor(held, batch, replicator, graph, min_version, tries - 1);
    }
    held->OnFetched(batch, graph, snapshot.status(), std::move(hold));
  };
  replicator.Fetch(graph, min_version, done);
}

class FetchingSession final : public PlanSession {
 public:
  FetchingSession(std::unique_ptr<PlanSession> session, Replicator& replicator,
                  const Catalog& catalog, size_t max_waiting)
      : session_(*session), replicator_(replicator), catalog_(catalog), max_waiting_(max_waiting) {
    const MutexLock lock(held_->mutex);
    held_->session = std::move(session);
  }

  ~FetchingSession() override {
    const MutexLock lock(held_->mutex);
    held_->session = nullptr;
  }

  absl::Status Apply(std::vector<PlanCommand> commands) override {
    Holds holds;
    const std::map<std::string, uint64_t> lacking = Lacking(commands, holds);
    MutexLock lock(held_->mutex);
    if (!held_->failure.ok()) return held_->failure;
    if (lacking.empty() && held_->batches.empty()) return session_.Apply(std::move(commands));
    if (held_->waiting > max_waiting_) {
      return absl::ResourceExhaustedError("too many commands wait for a graph to be loaded");
    }
    held_->waiting += commands.size();
    held_->batches.push_back({std::move(commands), lacking.size(), std::move(holds)});
    HeldCommands::Batch& batch = held_->batches.back();
    lock.Unlock();
    for (const auto& [graph, version] : lacking)
      FetchFor(held_, batch, replicator_, graph, version);
    return absl::OkStatus();
  }

  std::vector<PlanUpdate> Take(size_t max_points) override { return session_.Take(max_points); }

  absl::Status failure() const override {
    const MutexLock lock(held_->mutex);
    return held_->failure.ok() ? session_.failure() : held_->failure;
  }

  bool Settled() const override {
    const MutexLock lock(held_->mutex);
    return held_->batches.empty() && session_.Settled();
  }

 private:
  // The graphs to fetch, each with the version needed. Holds those that are loaded.
  std::map<std::string, uint64_t> Lacking(const std::vector<PlanCommand>& commands,
                                          Holds& holds) const {
    std::map<std::string, uint64_t> lacking;
    for (const PlanCommand& command : commands) {
      const auto* spec = std::get_if<PlanSpec>(&command.command);
      if (spec == nullptr) continue;
      const std::shared_ptr<Snapshot> snapshot = catalog_.Current(spec->graph);
      if (std::shared_ptr<void> hold = snapshot == nullptr ? nullptr : snapshot->history().Hold()) {
        holds.push_back(std::move(hold));
        if (snapshot->version() >= spec->min_version) continue;
      }
      lacking[spec->graph] = std::max(lacking[spec->graph], spec->min_version);
    }
    return lacking;
  }

  PlanSession& session_;
  Replicator& replicator_;
  const Catalog& catalog_;
  const size_t max_waiting_;
  const std::shared_ptr<HeldCommands> held_ = std::make_shared<HeldCommands>();
};

}  // namespace

std::unique_ptr<PlanSession> MakeFetchingSession(std::unique_ptr<PlanSession> session,
                                                 Replicator& replicator, const Catalog& catalog,
                                                 size_t max_waiting) {
  return std::make_unique<FetchingSession>(std::move(session), replicator, catalog, max_waiting);
}

}  // namespace waypost
