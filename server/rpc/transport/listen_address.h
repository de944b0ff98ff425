#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/access/access_control.h"

namespace waypost {

struct ListenAddress {
  std::string host;  // As written: an IPv6 address keeps its brackets.
  uint16_t port = 0;
};

// Reads HOST:PORT, or fails with INVALID_ARGUMENT.
absl::StatusOr<ListenAddress> ParseListenAddress(const std::string& text);

struct Endpoint {
  std::string address;  // Numeric HOST:PORT.
  bool loopback = false;
};

// Finds this machine's addresses for the host, and fails with the cause if one cannot be bound.
// Port 0 gives only the first, since each would get a different port.
//
// Given a name such as localhost, gRPC is content to bind any one of its addresses, so two servers
// could split them. Given each endpoint by number, it must bind them all.
//
// `flag` is the one that gave the address. Fails with INVALID_ARGUMENT if the address is beyond
// loopback and `access` does not allow that.
absl::StatusOr<std::vector<Endpoint>> FindFreeEndpoints(const ListenAddress& address,
                                                        const std::string& flag,
                                                        const AccessControl& access);

}  // namespace waypost
