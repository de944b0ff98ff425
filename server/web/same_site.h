// Keeps the pages of other sites, open in a browser that can reach the server, from using it.
#pragma once

#include <string>

#include "absl/status/status.h"

namespace waypost {

// Takes the values of two headers, empty if absent. Fails with PERMISSION_DENIED if a page from
// another origin made the request.
absl::Status CheckOrigin(const std::string& origin, const std::string& host);

// Fails with PERMISSION_DENIED unless the header Host is a number, localhost or `own_host`. A site
// can point its own name at 127.0.0.1, and its pages then have the same origin as the server.
absl::Status CheckLocalHost(const std::string& host, const std::string& own_host);

}  // namespace waypost
