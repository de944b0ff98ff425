#include "server/graph/navmesh/erosion/erosion_cache.h"

#include <utility>

namespace waypost {
namespace {

// A polygon has about two pieces. The rest is for the cuts of all instances.
uint64_t SlotsForErosion(const Mesh& mesh) {
  return 8 * uint64_t{mesh.polygon_count()} + (1 << 22);
}

}  // namespace

ErosionCache::ErosionCache(Navmesh reference, const Agent& agent)
    : reference_(std::move(reference)),
      mobility_(agent, reference_.area_table()),
      radius_(agent.radius),
      pool_(std::make_shared<PiecePool>(
          MostSlots(reference_.mesh(), SlotsForErosion(reference_.mesh())))),
      pages_(reference_.mesh().polygon_count() / kPageSize + 1) {}

ErosionCache::~ErosionCache() {
  for (const std::atomic<Page*>& entry : pages_) {
    const std::unique_ptr<Page> page(entry.load());
    if (page == nullptr) continue;
    for (const Cell& cell : *page) {
      if (cell.load() != Unchanged()) Patch::Free()(cell.load());
    }
  }
}

const Patch* ErosionCache::Unchanged() {
  static constexpr Patch kNone;
  return &kNone;
}

std::shared_ptr<ErosionCache::OwnCell> ErosionCache::NewCell() {
  auto cell = std::make_shared<OwnCell>();
  cell->serial = ++serial_;
  return cell;
}

const Patch* ErosionCache::Make(const Navmesh& graph, PolygonId origin, OwnCell* own,
                                Eroder::Surroundings surroundings) {
  const MutexLock lock(mutex_);
  std::atomic<Page*>& page = pages_[origin / kPageSize];
  if (own == nullptr && page.load() == nullptr) {
    page = std::make_unique<Page>().release();
    bytes_ += sizeof(Page);
  }
  Cell& cell = own != nullptr ? own->patch : (*page.load())[origin % kPageSize];
  if (const Patch* made = cell.load()) return made;
  const Patch* patch = Unchanged();
  if (const PatchDraft* draft = eroder_.Draft(graph, origin, surroundings); draft && own) {
    own->owner = Patch::MakeShared(*draft, graph.mesh(), origin, pool_);
    patch = own->owner.get();
  } else if (draft != nullptr) {
    patch = Patch::Make(*draft, graph.mesh(), origin, *pool_).release();
    bytes_ += patch->bytes();
  }
  cell.store(patch, std::memory_order_release);
  return patch;
}

std::shared_ptr<ErosionCache> ErosionCaches::For(const Navmesh& graph, const Agent& agent) {
  const MutexLock lock(mutex_);
  if (std::shared_ptr<ErosionCache> cache = caches_[agent].lock()) return cache;
  absl::erase_if(caches_, [](const auto& entry) { return entry.second.expired(); });
  auto cache = std::make_shared<ErosionCache>(graph, agent);
  caches_[agent] = cache;
  return cache;
}

}  // namespace waypost
