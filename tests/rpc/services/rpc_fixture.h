#pragma once

#include <cstdint>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "google/protobuf/text_format.h"
#include "google/protobuf/util/message_differencer.h"
#include "gtest/gtest.h"
#include "tests/rpc/services/connection.h"
#include "tests/support/server_process.h"

namespace waypost::testing {

using ::testing::HasSubstr;

// A message from protobuf's text form.
template <typename Message>
Message Parse(const std::string& text) {
  Message message;
  if (!google::protobuf::TextFormat::ParseFromString(text, &message)) {
    throw std::invalid_argument("not a " + message.GetTypeName() + ": " + text);
  }
  return message;
}

template <typename Reply>
void PrintTo(const Answer<Reply>& answer, std::ostream* out) {
  *out << "status " << answer.error_code() << " " << answer.error_message();
}

MATCHER(Succeeds, "") { return arg.ok(); }

MATCHER_P2(FailsWith, code, text, "") {
  *result_listener << "status " << arg.error_code() << " " << arg.error_message();
  return arg.error_code() == code && arg.error_message().find(text) != std::string::npos;
}

// For one result of a batch, or one update of a plan.
MATCHER_P2(IsError, code, text, "") {
  *result_listener << arg.ShortDebugString();
  return arg.error().code() == code && arg.error().message().find(text) != std::string::npos;
}

MATCHER_P(IsMessage, text, "") {
  *result_listener << arg.ShortDebugString();
  using Message = std::remove_cvref_t<decltype(arg)>;
  return google::protobuf::util::MessageDifferencer::Equals(arg, Parse<Message>(text));
}

// A four-way grid in which '#' is a wall.
v1::Graph DrawGrid(const std::vector<std::string>& rows);
v1::Graph OpenGrid(uint32_t side);
// A Moving AI file of an open square.
std::string OpenMapFile(uint32_t side);

// Asks for a path from (0,0) to (x,y), with the other fields given in text form.
v1::PathQuery QueryTo(const std::string& graph, double x, double y, const std::string& fields = "");
v1::PathBatch BatchOf(uint64_t id, const std::vector<v1::PathQuery>& queries);

// Has one agent start from (0,0) toward (x,y), with the other fields of its PlanSpec in text form.
v1::PlanRequest PlanTo(uint64_t agent, const std::string& graph, double x, double y,
                       const std::string& fields = "");

// For a connection that takes in little that is not read, so that the server's writes soon stall.
grpc::ChannelArguments SmallWindow();

// Runs the real server for one test.
class RpcTest : public ::testing::Test {
 protected:
  // Starts it with the graph "yard", whose wall makes the way from (0,0) to (4,0) cost 8.
  void Start(const std::vector<std::string>& flags = {});
  double YardCost();
  // The cost from (0,0) to (4,0), with the query's other fields in text form; -1 if unreachable.
  double CostIn(const std::string& graph, const std::string& fields = "");

  // These take the request's other fields in text form.
  Answer<v1::EditGraphResponse> Edit(const std::string& graph, const std::string& fields);
  Answer<v1::GraphInfo> Fork(const std::string& graph, const std::string& instance,
                             const std::string& fields = "");
  // Gives the yard a shut door, "gate", in a gap at (2,0). Through it the way costs 4.
  void AddGate();

  // Adds the graph that the two below ask about.
  void UploadPlain();
  // Expands four million cells.
  static v1::PathQuery SlowQuery();
  // Far more work than PollUntil waits for, so a test that sees it end knows that it was stopped.
  static v1::PathBatch EndlessBatch(uint64_t id = 1);

  bool PoolBecomesBusy();
  bool PoolBecomesIdle();

  std::optional<ServerProcess> server_;
  std::optional<Connection> client_;
};

}  // namespace waypost::testing
