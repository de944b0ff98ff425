#pragma once

#include <gmock/gmock.h>
#include <google/protobuf/struct.pb.h>
#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/server_process.h"
#include "waypost/client.h"

namespace waypost::testing {

// A grid of '.' and '#'.
v1::Graph DrawGrid(const std::vector<std::string>& rows);
// The path of a file in client/examples.
std::string ExampleFile(const std::string& name);

// The value of a call that must work. An error throws, which fails the test.
template <typename Value>
Value Must(absl::StatusOr<Value> result) {
  if (!result.ok()) throw std::runtime_error(result.status().ToString());
  return *std::move(result);
}

std::vector<std::string> Lines(const std::string& text);
void ParseJson(const std::string& json, google::protobuf::Message& message);
template <typename Message>
Message FromJson(const std::string& json) {
  Message message;
  ParseJson(json, message);
  return message;
}
// A number at the top level of a JSON object.
double JsonNumber(const std::string& json, const std::string& key);

// Returns once a program has stopped. SIGCONT lets it go on.
void Freeze(const Process& process);

// A server of the test's own, and a client of it.
class ServedTest : public ::testing::Test {
 protected:
  explicit ServedTest(const ServerSetup& setup = {});
  // Shows the end of the server's log if the test failed.
  ~ServedTest() override;

  // The command line of `waypost` for this server. `words` is split at spaces, and then a word such
  // as "@harbor.map" becomes the path of that example.
  std::vector<std::string> Command(const std::string& words) const;
  ProgramResult Waypost(const std::string& words) const { return RunProgram(Command(words)); }
  // The standard output of a command that must work.
  std::string Output(const std::string& words) const;

  ServerProcess server_;
  // Its timeout is long enough for the busiest machine.
  Client client_;
};

// The same, with the sample graphs "harbor" and "keep".
class CommandTest : public ServedTest {
 protected:
  CommandTest();

  v1::PathReply Path(const std::string& words) const {
    return FromJson<v1::PathReply>(Output("path --json " + words));
  }

  TemporaryFolder folder_;
};

// Matches the result of a command that printed nothing but its error.
inline auto Fails(int exit_status, const std::string& cause) {
  return ::testing::FieldsAre(exit_status, ::testing::IsEmpty(), ::testing::HasSubstr(cause));
}

inline constexpr Timeout kPatience = std::chrono::minutes(5);
ClientOptions PatientOptions(const std::string& address);

// For a destructor. Prints the end of the log if the test has failed, or is throwing.
void ShowLogIfFailed(Process& server);

}  // namespace waypost::testing
