#include "tests/support/server/served_test.h"

#include <google/protobuf/util/json_util.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <iostream>

#include "absl/strings/str_split.h"

namespace waypost::testing {

v1::Graph DrawGrid(const std::vector<std::string>& rows) {
  v1::Graph graph;
  v1::Grid& grid = *graph.mutable_grid();
  grid.set_width(static_cast<uint32_t>(rows.front().size()));
  grid.set_height(static_cast<uint32_t>(rows.size()));
  for (const std::string& row : rows) grid.add_rows()->set_cells(row);
  return graph;
}

std::string ExampleFile(const std::string& name) { return WAYPOST_EXAMPLES_DIR "/" + name; }

std::vector<std::string> Lines(const std::string& text) {
  return absl::StrSplit(text, '\n', absl::SkipEmpty());
}

void ParseJson(const std::string& json, google::protobuf::Message& message) {
  const auto status = google::protobuf::util::JsonStringToMessage(json, &message);
  if (!status.ok()) throw std::runtime_error(status.ToString() + " in " + json);
}

double JsonNumber(const std::string& json, const std::string& key) {
  const auto object = FromJson<google::protobuf::Struct>(json);
  const auto member = object.fields().find(key);
  if (member == object.fields().end() || !member->second.has_number_value()) {
    throw std::runtime_error(key + " is not a number in " + json);
  }
  return member->second.number_value();
}

void Freeze(const Process& process) {
  process.Signal(SIGSTOP);
  waitpid(process.pid(), nullptr, WUNTRACED);
}

ClientOptions PatientOptions(const std::string& address) {
  return {.address = address, .connect_timeout = kPatience, .timeout = kPatience};
}

void ShowLogIfFailed(Process& server) {
  if (!::testing::Test::HasFailure() && std::uncaught_exceptions() == 0) return;
  constexpr size_t kShownBytes = 4000;
  const std::string log = server.log();
  std::cerr << "A server " << (server.HasEnded() ? "has ended" : "still runs") << ". Its log:\n"
            << log.substr(log.size() - std::min(log.size(), kShownBytes));
}

ServedTest::ServedTest(const ServerSetup& setup)
    : server_(setup), client_(PatientOptions(server_.address())) {}

ServedTest::~ServedTest() { ShowLogIfFailed(server_); }

std::vector<std::string> ServedTest::Command(const std::string& words) const {
  std::vector<std::string> argv = absl::StrSplit(words, ' ', absl::SkipEmpty());
  for (std::string& word : argv) {
    if (word.starts_with('@')) word = ExampleFile(word.substr(1));
  }
  argv.insert(argv.begin(), {ProgramPath("waypost"), "--server", server_.address()});
  return argv;
}

std::string ServedTest::Output(const std::string& words) const {
  const ProgramResult result = Waypost(words);
  if (result.exit_status != 0) throw std::runtime_error(words + " failed: " + result.err);
  return result.out;
}

CommandTest::CommandTest() {
  Must(client_.UploadFiles("harbor", {ExampleFile("harbor.map")}));
  Must(client_.UploadFiles("keep", {ExampleFile("keep.json")}));
}

}  // namespace waypost::testing
