#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "absl/status/status.h"
#include "client/cli/checks/verdict.h"
#include "client/cli/input/scenario.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"

namespace waypost::cli {

// Sums up the verdicts on the replies to a scenario file. It must have one before it reports.
class Findings {
 public:
  void Add(const Scenario& scenario, Verdict verdict, const v1::PathReply& reply);

  JsonObject ForScripts() const;
  // Prints the first few problems, and returns the counts, to be printed below them.
  Table ForPeople() const;
  // An error if any reply was wrong or illegal.
  absl::Status Outcome(const std::string& file_name) const;

 private:
  uint64_t failures() const { return counts_[Verdict::kWrong] + counts_[Verdict::kIllegal]; }

  uint64_t queries_ = 0;
  std::array<uint64_t, 4> counts_ = {};  // By kind of verdict.
  uint64_t search_nanos_ = 0;
  std::map<size_t, std::string> problems_;  // The first few, by line.
};

}  // namespace waypost::cli
