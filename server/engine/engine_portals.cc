// Engine's methods for portals and routes.

#include <utility>

#include "common/status_macros.h"
#include "server/engine/engine_parts.h"
#include "server/pool/await.h"
#include "server/queries/routes/portal_search.h"
#include "server/queries/routes/route_ends.h"

namespace waypost {

class Engine::GraphsOfRoute final : public RouteGraphs {
 public:
  GraphsOfRoute(Parts& parts, const Caller& caller, const KeepWaiting& keep_waiting)
      : parts_(parts), caller_(caller), keep_waiting_(keep_waiting) {}

  bool Has(const std::string& name) override {
    return parts_.writers->updater.Find(name) != nullptr;
  }

  absl::StatusOr<std::shared_ptr<Snapshot>> Load(const std::string& name) override {
    if (std::shared_ptr<Snapshot> current = parts_.catalog.Current(name)) return current;
    return parts_.Latest(name);
  }

  absl::StatusOr<PathReply> FindPath(std::shared_ptr<Snapshot> snapshot, PathQuery query) override {
    if (keep_waiting_) RETURN_IF_ERROR(keep_waiting_());
    return Await<PathReply>([&](Done<PathReply> done) {
      parts_.SubmitOn(std::move(snapshot), std::move(query), caller_,
                      Clock::now() + parts_.options.pool.slice, std::move(done));
    });
  }

 private:
  Parts& parts_;
  const Caller& caller_;
  const KeepWaiting& keep_waiting_;
};

absl::StatusOr<uint64_t> Engine::PutPortal(const std::string& name, Portal portal,
                                           std::string_view prefix) {
  RETURN_IF_ERROR(CheckPortal(name, portal));
  for (const auto& [field, end] :
       {std::pair{"source", &portal.source}, {"target", &portal.target}}) {
    ASSIGN_OR_RETURN(const std::shared_ptr<Snapshot> snapshot, parts_->Latest(end->graph));
    RETURN_IF_ERROR(SettlePortalEnd(field, *end, *snapshot));
  }
  return portals().Put(name, portal, prefix);
}

PortalTable& Engine::portals() { return parts_->writers->portals; }

absl::StatusOr<RouteReply> Engine::FindRoute(const RouteQuery& query, const Caller& caller,
                                             const KeepWaiting& keep_waiting) {
  CatchUp();
  ASSIGN_OR_RETURN(const std::shared_ptr<const Portals> latest, portals().Latest());
  GraphsOfRoute graphs(*parts_, caller, keep_waiting);
  return SearchPortals(query, *latest, graphs);
}

}  // namespace waypost
