#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>
#include <vector>

#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "tests/proto/api_facts.h"
#include "tests/support/public_data.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

using ::testing::IsEmpty;

std::set<std::string> Lost(std::set<std::string> before, const std::set<std::string>& after) {
  for (const std::string& fact : after) before.erase(fact);
  return before;
}

// After additions to the API: WAYPOST_REFRESH=1 scripts/test -R ApiCompatibility
TEST(ApiCompatibilityTest, KeepsAllThatTheBaselinePromises) {
  const std::string file = WAYPOST_SOURCE_DIR "/tests/proto/baseline.txt";
  const std::set<std::string> promised = absl::StrSplit(ReadFile(file), '\n', absl::SkipEmpty());
  const std::set<std::string> facts = ReadApiFacts(WAYPOST_SOURCE_DIR "/proto");
  ASSERT_THAT(promised, ::testing::Not(IsEmpty()));
  ASSERT_THAT(Lost(promised, facts), IsEmpty()) << "clients built on these would break";
  if (std::getenv("WAYPOST_REFRESH") != nullptr) {  // NOLINT(concurrency-mt-unsafe)
    EXPECT_TRUE(std::ofstream(file) << absl::StrJoin(facts, "\n") << std::endl);
  }
}

TEST(ApiCompatibilityTest, TellsBreakingChangesFromAdditions) {
  const std::string api = R"(syntax = "proto3"; package v1; option go_package = "go";
      enum Kind { NONE = 0; GRID = 1; }
      message Ask { int32 size = 1; repeated Kind kinds = 2; oneof at { bool here = 3; } }
      service Paths { rpc Find(Ask) returns (stream Ask); })";
  const auto facts_of = [](const std::string& text) {
    const TemporaryFolder folder;
    folder.Write("api.proto", text);
    return ReadApiFacts(folder.path());
  };
  const auto breaks = [&](const char* from, const char* to) {
    return !Lost(facts_of(api), facts_of(absl::StrReplaceAll(api, {{from, to}}))).empty();
  };
  EXPECT_TRUE(breaks("int32 size = 1;", ""));
  EXPECT_TRUE(breaks("size = 1", "size = 4"));
  EXPECT_TRUE(breaks("size = 1", "size = 1 [json_name = 'n']"));
  EXPECT_TRUE(breaks("size", "length"));
  EXPECT_TRUE(breaks("int32", "sint32"));
  EXPECT_TRUE(breaks("int32", "optional int32"));
  EXPECT_TRUE(breaks("repeated", ""));
  EXPECT_TRUE(breaks("oneof at { bool here = 3; }", "bool here = 3;"));
  EXPECT_TRUE(breaks("GRID = 1", "GRID = 2"));
  EXPECT_TRUE(breaks("stream", ""));
  EXPECT_TRUE(breaks("Find", "Seek"));
  EXPECT_TRUE(breaks("v1", "v2"));
  EXPECT_TRUE(breaks("\"go\"", "\"other\""));
  EXPECT_FALSE(breaks("size = 1;", "size = 1; string name = 9;  // New.\n"));
  EXPECT_FALSE(breaks("GRID = 1;", "GRID = 1; MESH = 2;"));
  EXPECT_FALSE(breaks("rpc", "rpc Other(Ask) returns (Ask); rpc"));
}

}  // namespace
}  // namespace waypost::testing
