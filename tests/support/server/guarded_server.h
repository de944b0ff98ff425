#pragma once

#include <httplib.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/server/raw_call.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;
using Code = absl::StatusCode;

// Named for who holds them. The last two reach only "eu/*" and "us/*".
inline constexpr char kAdmin[] = "secret-of-the-admin-0123456789";
inline constexpr char kReader[] = "secret-of-the-reader-0123456789";
inline constexpr char kEurope[] = "secret-of-europe-0123456789";
inline constexpr char kAmerica[] = "secret-of-america-0123456789";
// Not in the file.
inline constexpr char kStranger[] = "secret-of-a-stranger-0123456789";

MATCHER_P2(IsRefused, code, text, "") {
  *result_listener << arg.ToString();
  return arg.code() == code && std::string(arg.message()).find(text) != std::string::npos;
}

template <typename Message>
Message FromWire(const std::string& bytes) {
  Message message;
  if (!message.ParseFromString(bytes)) throw std::runtime_error("not a " + message.GetTypeName());
  return message;
}

// For flags that should keep the server from starting.
ProgramResult RunServerWith(std::vector<std::string> flags);

// A server with the tokens above and an HTTP port.
class GuardedTest : public ::testing::Test {
 protected:
  // Starts it with the graph "eu/yard", where the way from (0,0) to (4,0) costs 4.
  void Start(const std::vector<std::string>& flags = {},
             const std::vector<std::string>& environment = {});

  std::unique_ptr<Client> As(const std::string& token) const;
  RawCall Call(const std::string& rpc, const std::string& token) const {
    return {server_->address(), rpc, token};
  }
  ProgramResult Waypost(const std::string& token, std::vector<std::string> words) const;
  static v1::PathQuery AcrossYard() { return MakeQuery("eu/yard", At(0, 0), At(4, 0)); }

  httplib::Response Get(const std::string& path, const std::string& token,
                        httplib::Headers headers = {}) const;
  // The value of a series, named with its labels as /metrics has it; 0 if it is not there.
  double Metric(const std::string& series) const;
  // Of the server, since it started.
  uint64_t PeakMemory() const;

  TemporaryFolder folder_;
  std::optional<ServerProcess> server_;
  std::string http_;
};

}  // namespace waypost::testing
