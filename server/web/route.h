#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/access/grant.h"

namespace waypost {

// Routes under this answer in JSON, their refusals included.
inline constexpr std::string_view kApiPath = "/api/v1/";

// Takes a request's body as it arrives. Either function gives false to read no further.
struct BodySink {
  // Only a multipart form has files.
  std::function<bool(const std::string& name)> begin_file;
  std::function<bool(std::string_view bytes)> take;
};

struct WebRequest {
  // Empty if absent.
  std::string Parameter(const std::string& name) const {
    const auto found = parameters.find(name);
    return found == parameters.end() ? "" : found->second;
  }

  const std::multimap<std::string, std::string>& parameters;
  // Null only on a public route, for a caller that did not prove who it is. A handler checks each
  // graph that it touches against this.
  const Grant* grant;
  // The header of that name.
  std::string authorization;
  // Only for POST, and only once. A sink that stops is no failure.
  std::function<absl::Status(const BodySink&)> read_body;
  // It may also be asked from a reply's `more`.
  std::function<bool()> caller_gone;
};

struct WebReply {
  std::string body;
  std::string content_type = "text/plain; charset=utf-8";
  int status = 200;
  // If set, it gives the rest of the body in pieces, and then an empty one.
  std::function<std::string()> more = {};
};

// One page of the HTTP port.
struct WebRoute {
  std::string method;  // GET also serves HEAD.
  std::string path;
  // None makes the route public: it takes no token and no client certificate.
  std::optional<Need> need = Need::kWriteAll;
  // An error is sent with the nearest HTTP status.
  std::function<absl::StatusOr<WebReply>(const WebRequest&)> handle;
  // For POST.
  uint64_t max_body_bytes = 0;
};

}  // namespace waypost
