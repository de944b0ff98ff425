#include "server/catalog/portal_table.h"

#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/status_macros.h"
#include "server/catalog/graph_name.h"
#include "server/graph/limits.h"

namespace waypost {
namespace {

absl::Status CheckPortalName(const std::string& name) {
  absl::Status status = CheckGraphName(name);
  if (status.ok()) return status;
  return {status.code(), absl::StrReplaceAll(status.message(), {{"graph name", "portal name"}})};
}

absl::Status CheckPortalCounts(const Portals& portals) {
  if (portals.by_name.size() > kMaxPortals) {
    return absl::ResourceExhaustedError(
        absl::StrCat("a server may have ", kMaxPortals, " portals; remove some"));
  }
  absl::flat_hash_map<std::string_view, size_t> ends;
  for (const auto& [name, portal] : portals.by_name) {
    for (const std::string* graph : {&portal.source.graph, &portal.target.graph}) {
      if (portal.damaged() || ++ends[*graph] <= kMaxPortalEndsInGraph) continue;
      return absl::ResourceExhaustedError(
          absl::StrCat("graph \"", *graph, "\" may have ", kMaxPortalEndsInGraph,
                       " ends of portals; within one graph, use links"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckGraphPlace(const std::string& field, const GraphPlace& place) {
  if (const absl::Status named = CheckGraphName(place.graph); !named.ok()) {
    return {named.code(), absl::StrCat(field, ".graph: ", named.message())};
  }
  if (const auto* position = std::get_if<Point>(&place.place)) {
    RETURN_IF_ERROR(CheckPoint(field + ".place.position", *position));
  }
  return CheckCost(field + ".snap_distance", place.snap_distance.value_or(0));
}

absl::Status CheckPortal(const std::string& name, const Portal& portal) {
  RETURN_IF_ERROR(CheckPortalName(name));
  RETURN_IF_ERROR(CheckGraphPlace("source", portal.source));
  RETURN_IF_ERROR(CheckGraphPlace("target", portal.target));
  return CheckCost("cost", portal.cost);
}

absl::Status PortalTable::Freshen() {
  if (updater_.store() == nullptr || (!doubtful_ && !updater_.shared())) return absl::OkStatus();
  RETURN_IF_ERROR(updater_.outage());
  return updater_.store()->Read([this](store::Reader& reader) -> absl::Status {
    mutex_.AssumeHeld();
    const uint64_t lost_connections = updater_.store()->lost_connections();
    ASSIGN_OR_RETURN(const uint64_t version, reader.ReadPortalsVersion());
    if (!doubtful_ && version == portals_->version && lost_connections == lost_connections_)
      return absl::OkStatus();
    ASSIGN_OR_RETURN(Portals stored, reader.ReadPortals());
    portals_ = std::make_shared<const Portals>(std::move(stored));
    doubtful_ = false;
    lost_connections_ = lost_connections;
    return absl::OkStatus();
  });
}

absl::StatusOr<std::shared_ptr<const Portals>> PortalTable::Latest() {
  const MutexLock lock(mutex_);
  if (absl::Status status = Freshen(); !status.ok() && doubtful_) return status;
  return portals_;
}

absl::StatusOr<uint64_t> PortalTable::Change(const std::string& name,
                                             absl::FunctionRef<absl::Status(Portals&)> change) {
  constexpr int kAttempts = 100;
  const MutexLock lock(mutex_);
  for (int left = kAttempts; left > 0; --left) {
    RETURN_IF_ERROR(Freshen());
    auto next = std::make_shared<Portals>(*portals_);
    RETURN_IF_ERROR(change(*next));
    store::Write write{store::Write::Kind::kPortal, {}, portals_->version};
    write.head.name = name;
    if (next->by_name.contains(name)) write.portal = store::EncodePortal(next->by_name.at(name));
    absl::Status status = updater_.Commit({&write, 1});
    if (status.ok()) {
      next->version = write.head.sequence;
      portals_ = std::move(next);
      return portals_->version;
    }
    doubtful_ = true;
    if (!absl::IsAborted(status)) return status;
  }
  return absl::UnavailableError("other servers keep writing portals first; try again");
}

absl::StatusOr<uint64_t> PortalTable::Put(const std::string& name, const Portal& portal,
                                          std::string_view prefix) {
  return Change(name, [&](Portals& portals) {
    const auto [entry, is_new] = portals.by_name.try_emplace(name);
    if (!is_new && !IsWithin(entry->second, prefix)) {
      return absl::PermissionDeniedError(
          absl::StrCat("the name \"", name,
                       "\" is that of a portal outside the token's prefix; choose another"));
    }
    entry->second = portal;
    return CheckPortalCounts(portals);
  });
}

absl::StatusOr<uint64_t> PortalTable::Remove(const std::string& name, std::string_view prefix) {
  RETURN_IF_ERROR(CheckPortalName(name));
  return Change(name, [&](Portals& portals) {
    const auto removed = portals.by_name.extract(name);
    if (removed && IsWithin(removed.mapped(), prefix)) return absl::OkStatus();
    return absl::NotFoundError(absl::StrCat("there is no portal named \"", name, "\""));
  });
}

absl::Status PortalTable::PrepareRestore(std::span<store::Write> writes, bool replace) {
  std::optional<Portals> next;
  for (store::Write& write : writes) {
    if (write.kind != store::Write::Kind::kPortal) continue;
    if (!next) {
      ASSIGN_OR_RETURN(const std::shared_ptr<const Portals> latest, Latest());
      next = *latest;
    }
    const Portal portal = store::DecodePortal(write.portal);
    RETURN_IF_ERROR(CheckPortal(write.head.name, portal));
    if (!next->by_name.insert_or_assign(write.head.name, portal).second && !replace) {
      return absl::AlreadyExistsError(
          absl::StrCat("there is already a portal named \"", write.head.name,
                       "\", so nothing was restored; remove it, or restore with replace"));
    }
    write.seen_version = next->version;
  }
  return next ? CheckPortalCounts(*next) : absl::OkStatus();
}

void PortalTable::Doubt() {
  const MutexLock lock(mutex_);
  doubtful_ = true;
}

void PortalTable::Adopt(Portals portals) {
  auto adopted = std::make_shared<const Portals>(std::move(portals));
  const MutexLock lock(mutex_);
  portals_ = std::move(adopted);
}

}  // namespace waypost
