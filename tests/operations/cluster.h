#pragma once

// Debian's PostgreSQL and HAProxy, and servers that use them, all on loopback.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/server/served_test.h"

namespace waypost::testing {

// A loopback address that no other test process uses. `number` is from 0 to 7.
std::string OwnHost(int number);
int FreePort();

// A server and a client of it. Both are ready once constructed.
struct Node {
  explicit Node(std::vector<std::string> flags)
      : server({.flags = std::move(flags)}), client(PatientOptions(server.address())) {}
  ~Node() { ShowLogIfFailed(server); }

  ProgramResult Waypost(std::vector<std::string> words) const;

  ServerProcess server;
  Client client;
};

// For flags that should keep a server from starting.
ProgramResult TryToStart(std::vector<std::string> flags);

// A new database, running once constructed.
class Postgres {
 public:
  static constexpr char kPassword[] = "the-password-of-the-database";

  Postgres();
  ~Postgres();

  std::string Url(const std::string& password = kPassword) const;
  // Ends it without a checkpoint, so that the next start recovers as from a crash.
  void Crash();
  void Start();
  // Starts a standby that follows it, and returns once that has all that was written.
  void AddStandby();
  // Stops the standby, which from then on lags.
  void CutOffStandby();
  // Ends it, and starts the standby in its place.
  void FailOver();
  // Signals it, and the process of each connection.
  void SignalAll(int signal) const;

 private:
  std::vector<std::string> Command(const std::string& program,
                                   const std::vector<std::string>& arguments) const;

  TemporaryFolder folder_;
  const int port_ = FreePort();
  std::string data_ = "data";
  std::optional<Process> process_;
  std::optional<Process> standby_;
};

// HAProxy with docker/haproxy.cfg, in front of four places for replicas.
class Balancer {
 public:
  Balancer();

  std::string address() const { return OwnHost(0) + ":" + std::to_string(port_); }
  // `place` is from 1 to 4. The balancer finds the replica by its next health check.
  std::unique_ptr<Node> StartReplica(int place, const Postgres& database,
                                     std::vector<std::string> flags = {}) const;
  // Returns once it is in this state, which is "UP" or "DOWN", after having been in the other.
  void AwaitReplica(int place, const std::string& state);

 private:
  const int port_ = FreePort();
  int http_port_ = FreePort();
  std::optional<Process> process_;
};

}  // namespace waypost::testing
