#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <stdexcept>

namespace waypost::testing {

// Binds an IPv4 socket to a port of 127.0.0.1 that the system picks, and gives that port.
inline int BindToFreePort(int socket) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  socklen_t size = sizeof address;
  if (bind(socket, reinterpret_cast<sockaddr*>(&address), size) != 0 ||
      getsockname(socket, reinterpret_cast<sockaddr*>(&address), &size) != 0) {
    throw std::runtime_error("there is no free port");
  }
  return ntohs(address.sin_port);
}

}  // namespace waypost::testing
