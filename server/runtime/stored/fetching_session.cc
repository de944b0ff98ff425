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
    const std::lock_guard lock(mutex);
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

  std::mutex mutex;
  std::unique_ptr<PlanSession> session;  // Null once closed.
  std::deque<Batch> batches;
  size_t waiting = 0;
  absl::Status failure;
};

// A graph may be evicted between its loading and the hold, and is then fetched again.
void FetchFor(const std::shared_ptr<HeldCommands>& line, HeldCommands::Batch& batch, Keeper& keeper,
              const std::string& graph, uint64_t min_version, int tries = 4) {
  const auto done = [line, &batch, &keeper, graph, min_version, tries](const auto& snapshot) {
    std::shared_ptr<void> hold = snapshot.ok() ? (*snapshot)->line().Hold() : nullptr;
    if (snapshot.ok() && hold == nullptr && tries > 1) {
      return FetchFor(line, batch, keeper, graph, min_version, tries - 1);
    }
    line->OnFetched(batch, graph, snapshot.status(), std::move(hold));
  };
  keeper.Fetch(graph, min_version, done);
}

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
    Holds holds;
    const std::map<std::string, uint64_t> lacking = Lacking(commands, holds);
    std::unique_lock lock(line_->mutex);
    if (!line_->failure.ok()) return line_->failure;
    if (lacking.empty() && line_->batches.empty()) return session_.Apply(std::move(commands));
    if (line_->waiting > max_waiting_) {
      return absl::ResourceExhaustedError("too many commands wait for a graph to be loaded");
    }
    line_->waiting += commands.size();
    line_->batches.push_back({std::move(commands), lacking.size(), std::move(holds)});
    HeldCommands::Batch& batch = line_->batches.back();
    lock.unlock();
    for (const auto& [graph, version] : lacking) FetchFor(line_, batch, keeper_, graph, version);
    return absl::OkStatus();
  }

  std::vector<PlanUpdate> Take(size_t max_points) override { return session_.Take(max_points); }

  bool Settled() const override {
    const std::lock_guard lock(line_->mutex);
    return line_->batches.empty() && session_.Settled();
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
      if (std::shared_ptr<void> hold = snapshot == nullptr ? nullptr : snapshot->line().Hold()) {
        holds.push_back(std::move(hold));
        if (snapshot->version() >= spec->min_version) continue;
      }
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
