// GraphService's methods for portals.

#include <memory>
#include <string>
#include <utility>

#include "common/status_macros.h"
#include "server/api/portal_proto.h"
#include "server/catalog/portal_table.h"
#include "server/rpc/services/blocking_call.h"
#include "server/rpc/services/graph_service.h"
#include "server/rpc/transport/status.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

// Under 1 MiB, with the longest names.
constexpr int kPortalsPerMessage = 1024;

absl::Status SendPortals(const Portals& portals, const v1::ListPortalsRequest& request,
                         const Grant& grant, grpc::ServerWriter<v1::ListPortalsResponse>& writer) {
  v1::ListPortalsResponse message;
  message.set_portals_version(portals.version);
  const std::string& graph = request.graph();
  if (!request.has_known_version() || request.known_version() != portals.version) {
    for (const auto& [name, portal] : portals.by_name) {
      if (!IsWithin(portal, grant.prefix())) continue;
      if (!graph.empty() && portal.source.graph != graph && portal.target.graph != graph) continue;
      if (message.portals_size() == kPortalsPerMessage) {
        if (!writer.Write(message)) return CallerGone();
        message.clear_portals();
      }
      ToProto(name, portal, message.add_portals());
    }
  }
  return writer.Write(message) ? absl::OkStatus() : CallerGone();
}

}  // namespace

grpc::Status GraphService::PutPortal(grpc::ServerContext* context,
                                     const v1::PutPortalRequest* request, v1::PortalChange* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        const v1::Portal& asked = request->portal();
        RETURN_IF_ERROR(guarded.grant().CheckGraph(asked.source().graph()));
        RETURN_IF_ERROR(guarded.grant().CheckGraph(asked.target().graph()));
        ASSIGN_OR_RETURN(Portal portal, FromProto(asked));
        ASSIGN_OR_RETURN(const uint64_t version, engine_.PutPortal(asked.name(), std::move(portal),
                                                                   guarded.grant().prefix()));
        spdlog::debug("put portal \"{}\" for {}", asked.name(), guarded.who());
        reply->set_portals_version(version);
        return absl::OkStatus();
      });
}

grpc::Status GraphService::RemovePortal(grpc::ServerContext* context,
                                        const v1::RemovePortalRequest* request,
                                        v1::PortalChange* reply) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(const uint64_t version,
                         engine_.portals().Remove(request->name(), guarded.grant().prefix()));
        spdlog::debug("removed portal \"{}\" for {}", request->name(), guarded.who());
        reply->set_portals_version(version);
        return absl::OkStatus();
      });
}

grpc::Status GraphService::ListPortals(grpc::ServerContext* context,
                                       const v1::ListPortalsRequest* request,
                                       grpc::ServerWriter<v1::ListPortalsResponse>* writer) {
  return ServeBlocking(
      guard_, __func__, context, request, [&](GuardedCall& guarded) -> absl::Status {
        if (!request->graph().empty())
          RETURN_IF_ERROR(guarded.grant().CheckGraph(request->graph()));
        ASSIGN_OR_RETURN(const std::shared_ptr<const Portals> portals, engine_.portals().Latest());
        return SendPortals(*portals, *request, guarded.grant(), *writer);
      });
}

}  // namespace waypost
