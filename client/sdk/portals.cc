// Client's methods for portals and routes.

#include <utility>

#include "client/sdk/reads.h"
#include "common/status_macros.h"
#include "waypost/client.h"

namespace waypost {

absl::StatusOr<v1::RouteReply> Client::FindRoute(const v1::RouteQuery& query,
                                                 std::optional<Timeout> timeout) {
  return sdk::ReadOne(*connection_, connection_->paths(), &v1::PathService::Stub::FindRoute, query,
                      query.start().graph(), timeout);
}

absl::Status Client::PutPortal(v1::Portal portal) {
  v1::PutPortalRequest request;
  *request.mutable_portal() = std::move(portal);
  v1::PortalChange change;
  return connection_->Write(std::nullopt, [&](grpc::ClientContext& context) {
    return connection_->graphs().PutPortal(&context, request, &change);
  });
}

absl::Status Client::RemovePortal(const std::string& name) {
  v1::RemovePortalRequest request;
  request.set_name(name);
  v1::PortalChange change;
  return connection_->Write(std::nullopt, [&](grpc::ClientContext& context) {
    return connection_->graphs().RemovePortal(&context, request, &change);
  });
}

absl::StatusOr<v1::ListPortalsResponse> Client::ListPortals(const std::string& graph) {
  v1::ListPortalsRequest request;
  request.set_graph(graph);
  v1::ListPortalsResponse portals;
  RETURN_IF_ERROR(connection_->Read(std::nullopt, [&](grpc::ClientContext& context) {
    return sdk::ReadAll(*connection_->graphs().ListPortals(&context, request), portals);
  }));
  return portals;
}

}  // namespace waypost
