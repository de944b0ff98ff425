#include "server/rpc/transport/listen_address.h"

#include <netdb.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <limits>
#include <memory>
#include <system_error>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

bool IsBracketed(const std::string& host) { return host.starts_with('[') && host.ends_with(']'); }

std::error_code TryToBind(const addrinfo& address) {
  const int probe = socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (probe < 0) return {errno, std::generic_category()};
  // As gRPC does, so that the closed connections of an earlier server are no obstacle.
  const int on = 1;
  setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  const int error = bind(probe, address.ai_addr, address.ai_addrlen) == 0 ? 0 : errno;
  close(probe);
  return {error, std::generic_category()};
}

Endpoint ToEndpoint(const addrinfo& address, uint16_t port) {
  std::array<char, NI_MAXHOST> buffer{};
  getnameinfo(address.ai_addr, address.ai_addrlen, buffer.data(), NI_MAXHOST, nullptr, 0,
              NI_NUMERICHOST);
  const std::string host = buffer.data();
  if (address.ai_family == AF_INET6) return {absl::StrCat("[", host, "]:", port), host == "::1"};
  return {absl::StrCat(host, ":", port), host.starts_with("127.")};
}

}  // namespace

absl::StatusOr<ListenAddress> ParseListenAddress(const std::string& text) {
  const size_t colon = text.rfind(':');
  const std::string host = text.substr(0, colon);
  uint32_t port = 0;
  if (colon == std::string::npos || host.empty() ||
      (host.find(':') != std::string::npos && !IsBracketed(host)) ||
      !absl::SimpleAtoi(text.substr(colon + 1), &port) ||
      port > std::numeric_limits<uint16_t>::max()) {
    return absl::InvalidArgumentError(
        absl::StrCat("\"", text, "\" is not HOST:PORT, such as 127.0.0.1:7420 or [::1]:7420"));
  }
  return ListenAddress{host, static_cast<uint16_t>(port)};
}

absl::StatusOr<std::vector<Endpoint>> FindFreeEndpoints(const ListenAddress& address,
                                                        const std::string& flag,
                                                        const AccessControl& access) {
  const auto failure = [&](const std::string& cause) {
    return absl::UnavailableError(absl::StrCat("cannot listen on ", address.host, ":", address.port,
                                               ": ", cause, "; choose another ", flag));
  };
  const std::string host =
      IsBracketed(address.host) ? address.host.substr(1, address.host.size() - 2) : address.host;
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(host.c_str(), absl::StrCat(address.port).c_str(), &hints, &found)) {
    return failure(gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);

  std::vector<Endpoint> endpoints;
  for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
    const Endpoint endpoint = ToEndpoint(*each, address.port);
    if (!endpoint.loopback) RETURN_IF_ERROR(access.CheckExposure(flag, endpoint.address));
    const std::error_code error = TryToBind(*each);
    // localhost often names ::1 on a machine without IPv6.
    if (error == std::errc::address_not_available ||
        error == std::errc::address_family_not_supported) {
      continue;
    }
    if (error) return failure(error.message());
    if (std::ranges::count(endpoints, endpoint.address, &Endpoint::address) == 0) {
      endpoints.push_back(endpoint);
    }
    if (address.port == 0) break;
  }
  if (endpoints.empty()) return failure("it is not an address of this machine");
  if (!std::ranges::all_of(endpoints, &Endpoint::loopback) && !access.Weakness().empty()) {
    spdlog::warn("{} {}:{} is beyond loopback, with {}", flag, address.host, address.port,
                 access.Weakness());
  }
  return endpoints;
}

}  // namespace waypost
