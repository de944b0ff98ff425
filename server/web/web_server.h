#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/access/access_control.h"
#include "server/web/route.h"

namespace waypost {

// The HTTP port. Its end closes the port, and waits for the requests under way.
class WebServer {
 public:
  // Serves routes on HOST:PORT with the TLS and tokens of `access`, which must outlive it.
  static absl::StatusOr<std::unique_ptr<WebServer>> Start(const std::string& address,
                                                          const std::vector<WebRoute>& routes,
                                                          const AccessControl& access);
  ~WebServer();

  // With the port that was taken if 0 was asked for.
  const std::string& address() const { return address_; }

 private:
  class Socket;

  WebServer();

  std::vector<std::unique_ptr<Socket>> sockets_;
  std::string address_;
};

}  // namespace waypost
