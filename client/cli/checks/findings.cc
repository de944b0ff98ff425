#include "client/cli/checks/findings.h"

#include <iostream>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/cli/output/text.h"

namespace waypost::cli {
namespace {

constexpr size_t kProblemsShown = 20;

}  // namespace

void Findings::Add(const Scenario& scenario, Verdict verdict, const v1::PathReply& reply) {
  ++queries_;
  ++counts_[verdict.kind];
  search_nanos_ += reply.stats().search_nanos();
  if (!verdict.problem.empty() && problems_.size() < kProblemsShown) {
    problems_[scenario.line] = std::move(verdict.problem);
  }
}

JsonObject Findings::ForScripts() const {
  JsonObject problems;
  for (const auto& [line, problem] : problems_) problems.Add(absl::StrCat(line), problem);
  JsonObject json;
  json.Add("queries", queries_)
      .Add("matched", counts_[Verdict::kMatched])
      .Add("blocked", counts_[Verdict::kBlocked])
      .Add("wrong", counts_[Verdict::kWrong])
      .Add("illegal", counts_[Verdict::kIllegal])
      .Add("mean_search_nanos", search_nanos_ / queries_)
      .Add("problems", problems);
  return json;
}

Table Findings::ForPeople() const {
  for (const auto& [line, problem] : problems_) {
    std::cout << "line " << line << ": " << problem << '\n';
  }
  if (failures() > kProblemsShown) {
    std::cout << "and " << FormatCount(failures() - kProblemsShown) << " more\n";
  }
  if (failures() > 0) std::cout << '\n';
  Table table("<>");
  table.Add({"Queries", FormatCount(queries_)});
  table.Add({"Matched", FormatCount(counts_[Verdict::kMatched])});
  table.Add({"Blocked end", FormatCount(counts_[Verdict::kBlocked])});
  table.Add({"Wrong", FormatCount(counts_[Verdict::kWrong])});
  table.Add({"Illegal", FormatCount(counts_[Verdict::kIllegal])});
  table.Add({"Mean search", FormatNanos(search_nanos_ / queries_)});
  return table;
}

absl::Status Findings::Outcome(const std::string& file_name) const {
  if (failures() == 0) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      FormatCount(failures()), " of ", FormatCount(queries_), " replies do not match ", file_name));
}

}  // namespace waypost::cli
