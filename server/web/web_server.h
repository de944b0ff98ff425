#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/access/access_control.h"
#include "server/web/route.h"

namespace waypost {

// Serves routes on HOST:PORT until the process exits, with the TLS and tokens of `access`, which
// must live as long. Returns the address, with the port that was taken if 0 was asked for.
absl::StatusOr<std::string> StartWebServer(const std::string& address,
                                           const std::vector<WebRoute>& routes,
                                           const AccessControl& access);

}  // namespace waypost
