#pragma once

#include <atomic>
#include <string>
#include <thread>

namespace waypost::testing {

// A DNS server on loopback. Every name has the addresses OwnHost(1) to OwnHost(count).
class NameServer {
 public:
  NameServer();
  ~NameServer();

  // For a gRPC client.
  std::string Target(int port) const;
  void set_count(int count) { count_ = count; }

 private:
  std::string ReplyTo(std::string query) const;

  int socket_;
  int port_;
  std::atomic<int> count_ = 1;
  std::jthread thread_;
};

}  // namespace waypost::testing
