#include "tests/operations/name_server.h"

#include <arpa/inet.h>
#include <poll.h>
#include <unistd.h>

#include "absl/strings/str_cat.h"
#include "tests/operations/cluster.h"
#include "tests/support/loopback.h"

namespace waypost::testing {

NameServer::NameServer()
    : socket_(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0)), port_(BindToFreePort(socket_)) {
  thread_ = std::jthread([this](const std::stop_token& stop) {
    for (pollfd waiting{socket_, POLLIN, 0}; !stop.stop_requested();) {
      if (poll(&waiting, 1, 20) <= 0) continue;
      std::string query(512, '\0');
      sockaddr peer{};
      socklen_t size = sizeof peer;
      if (recvfrom(socket_, query.data(), query.size(), 0, &peer, &size) <= 0) continue;
      const std::string reply = ReplyTo(std::move(query));
      sendto(socket_, reply.data(), reply.size(), 0, &peer, size);
    }
  });
}

NameServer::~NameServer() {
  thread_ = {};
  close(socket_);
}

std::string NameServer::Target(int port) const {
  return absl::StrCat("dns://127.0.0.1:", port_, "/waypost.test.:", port);
}

// The layout is that of RFC 1035: a header of 12 bytes, then a name, a type and a class.
std::string NameServer::ReplyTo(std::string query) const {
  std::string reply = std::move(query);
  reply.resize(reply.find('\0', 12) + 5);
  const bool asks_for_ipv4 = reply[reply.size() - 3] == 1;
  const int count = asks_for_ipv4 ? count_.load() : 0;
  reply.replace(2, 10, {'\x81', '\x80', 0, 1, 0, static_cast<char>(count), 0, 0, 0, 0});
  for (int host = 1; host <= count; ++host) {
    const in_addr_t address = inet_addr(OwnHost(host).c_str());
    reply += {'\xc0', 12, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4};
    reply.append(reinterpret_cast<const char*>(&address), sizeof address);
  }
  return reply;
}

}  // namespace waypost::testing
