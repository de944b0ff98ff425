#include "server/runtime/stored/fetching_session.h"

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace waypost {
namespace {

// What a session shares with its fetches, which may outlive it.
struct HeldCommands {
  struct Batch {
    std::vector<PlanCommand> commands;
    size_t fetches = 0;
  };

  // Refuses the batch's starts on a graph that could not be had, and applies what is ready.
  void OnFetched(Batch& batch, const std::string& graph, const absl::Status& status) {
    const std::lock_guard lock(mutex);
    if (session == nullptr) return;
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

  std::mutex mutex;
  std::unique_ptr<PlanSession> session;  // Null once closed.
  std::deque<Batch> batches;
  size_t waiting = 0;
  absl::Status failure;
};

class FetchingSession final : public PlanSession {
 public:
  FetchingSession(std::unique_ptr<PlanSession> session, Keeper& keeper, const Catalog& catalog,
                  size_t max_waiting)
      : session_(*session), keeper_(keeper), catalog_(catalog), max_waiting_(max_waiting) {
    line_->session = std::move(session);
  }

  ~FetchingSession() override {
    const std::lock_guard lock(line_->mutex);
    line_->session = nullptr;
  }

  absl::Status Apply(std::vector<PlanCommand> commands) override {
    const std::map<std::string, uint64_t> lacking = Lacking(commands);
    std::unique_lock lock(line_->mutex);
    if (!line_->failure.ok()) return line_->failure;
    if (lacking.empty() && line_->batches.empty()) return session_.Apply(std::move(commands));
    if (line_->waiting > max_waiting_) {
      return absl::ResourceExhaustedError("too many commands wait for a graph to be loaded");
    }
    line_->waiting += commands.size();
    line_->batches.push_back({std::move(commands), lacking.size()});
    HeldCommands::Batch* batch = &line_->batches.back();
    lock.unlock();
    for (const auto& wanted : lacking) {
      keeper_.Fetch(wanted.first, wanted.second,
                    [line = line_, batch, graph = wanted.first](const auto& snapshot) {
                      line->OnFetched(*batch, graph, snapshot.status());
                    });
    }
    return absl::OkStatus();
  }

  std::vector<PlanUpdate> Take(size_t max_points) override { return session_.Take(max_points); }

  bool Settled() const override {
    const std::lock_guard lock(line_->mutex);
    return line_->batches.empty() && session_.Settled();
  }

 private:
  // The graphs to fetch, each with the version needed.
  std::map<std::string, uint64_t> Lacking(const std::vector<PlanCommand>& commands) const {
    std::map<std::string, uint64_t> lacking;
    for (const PlanCommand& command : commands) {
      const auto* spec = std::get_if<PlanSpec>(&command.command);
      if (spec == nullptr) continue;
      const std::shared_ptr<Snapshot> snapshot = catalog_.Current(spec->graph);
      if (snapshot != nullptr && snapshot->version() >= spec->min_version) continue;
      lacking[spec->graph] = std::max(lacking[spec->graph], spec->min_version);
    }
    return lacking;
  }

  PlanSession& session_;
  Keeper& keeper_;
  const Catalog& catalog_;
  const size_t max_waiting_;
  const std::shared_ptr<HeldCommands> line_ = std::make_shared<HeldCommands>();
};

}  // namespace

std::unique_ptr<PlanSession> MakeFetchingSession(std::unique_ptr<PlanSession> session,
                                                 Keeper& keeper, const Catalog& catalog,
                                                 size_t max_waiting) {
  return std::make_unique<FetchingSession>(std::move(session), keeper, catalog, max_waiting);
}

}  // namespace waypost
