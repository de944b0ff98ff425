#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/access/grant.h"

namespace waypost {

struct WebRequest {
  const std::multimap<std::string, std::string>& parameters;
  // Null only on a public route, for a caller that did not prove who it is. A handler checks each
  // graph that it touches against this.
  const Grant* grant;
};

struct WebReply {
  std::string body;
  std::string content_type = "text/plain; charset=utf-8";
  int status = 200;
};

// One page of the HTTP port.
struct WebRoute {
  std::string method;  // GET also serves HEAD.
  std::string path;
  // None makes the route public: it takes no token and no client certificate.
  std::optional<Need> need = Need::kWriteAll;
  // An error is sent as plain text, with the nearest HTTP status.
  std::function<absl::StatusOr<WebReply>(const WebRequest&)> handle;
};

}  // namespace waypost
