#pragma once

#include <memory>

#include "grpcpp/security/server_credentials.h"
#include "grpcpp/server_builder.h"
#include "server/access/access_control.h"
#include "server/rpc/admission/guard.h"

namespace waypost {

// For one port. `access` must outlive the server.
std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const AccessControl& access);

// Makes the services that gRPC serves by itself ask for a token, but for health: a balancer has
// none. A reflection stream holds a thread, so strangers could otherwise take them all.
void GuardStandardServices(const Guard& guard, grpc::ServerBuilder& builder);

}  // namespace waypost
