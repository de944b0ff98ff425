#include "library/mirror_parts.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "common/printable.h"
#include "library/follower.h"
#include "server/catalog/versions/snapshot.h"

namespace waypost::library {
namespace {

EngineOptions OptionsInProcess(const MirrorOptions& mirror) {
  EngineOptions options;
  // Each caller searches on its own thread to the end, so the pool has next to nothing to do.
  options.pool.workers = 1;
  options.pool.inline_searches = 1024;
  options.pool.slice = std::chrono::hours(1);
  // A look in the cache costs as much as a near path does, and its lock would be shared.
  options.cache_bytes = 0;
  options.index.budget_bytes = mirror.index_budget_bytes;
  options.index.cache_dir = mirror.index_folder.string();
  return options;
}

}  // namespace

MirrorParts::MirrorParts(const MirrorOptions& options)
    : engine_(OptionsInProcess(options)), watch_(engine_.Watch("", [this](const auto& /*event*/) {
        generation_.fetch_add(1, std::memory_order_release);
      })) {}

MirrorParts::~MirrorParts() = default;

absl::Status MirrorParts::Follow(const ClientOptions& server,
                                 const std::vector<std::string>& graphs) {
  client_ = std::make_unique<Client>(server);
  follower_ = std::make_unique<Follower>(engine_, server, graphs);
  return follower_->Start();
}

bool MirrorParts::stale() const { return follower_ != nullptr && follower_->stale(); }

absl::Status MirrorParts::Prepare(const std::string& graph, uint64_t min_version) {
  if (follower_ == nullptr) return absl::OkStatus();
  if (!follower_->Follows(graph)) {
    return absl::NotFoundError(absl::StrCat("the mirror does not follow \"", Printable(graph, 128),
                                            "\"; name it when the mirror is opened"));
  }
  if (min_version == 0) return absl::OkStatus();
  const absl::StatusOr<std::shared_ptr<Snapshot>> held = engine_.Current(graph);
  return held.ok() && (*held)->version() >= min_version ? absl::OkStatus() : follower_->Pull(graph);
}

}  // namespace waypost::library
