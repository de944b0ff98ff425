#pragma once

#include <string>

#include "absl/strings/str_format.h"

namespace waypost::bench {

// Prints each figure beside its target, and remembers a miss.
class Verdicts {
 public:
  void AtLeast(const std::string& what, double value, double target) {
    Print(what, value, "at least", target, value >= target);
  }
  void AtMost(const std::string& what, double value, double target) {
    Print(what, value, "at most", target, value <= target);
  }
  bool all_met() const { return all_met_; }
  std::string text() const { return text_; }

 private:
  void Print(const std::string& what, double value, const char* side, double target, bool met) {
    absl::StrAppendFormat(&text_, "%-64s %8.2f  %s %-4g %s\n", what, value, side, target,
                          met ? "met" : "MISSED");
    all_met_ = all_met_ && met;
  }

  std::string text_;
  bool all_met_ = true;
};

}  // namespace waypost::bench
