#pragma once

#include <vector>

#include "server/rpc/rpc_options.h"
#include "server/web/gateway.h"
#include "server/web/route.h"

namespace waypost {

// The JSON API. `gateway` must outlive the routes.
std::vector<WebRoute> ApiRoutes(const Gateway& gateway, const RpcOptions& options);

// Two of those, for RPCs that take a stream.
WebRoute UploadRoute(const Gateway& gateway, const RpcOptions& options);
WebRoute PlansRoute(const Gateway& gateway, const RpcOptions& options);

}  // namespace waypost
