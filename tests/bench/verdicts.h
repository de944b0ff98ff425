#pragma once

#include <string>

#include "absl/strings/str_format.h"
#include "tests/bench/figure.h"

namespace waypost::bench {

// Prints each figure beside its target, and remembers a miss.
class Verdicts {
 public:
  // It is the middle round that counts.
  void AtLeast(const std::string& what, const Figure& figure, double target) {
    Print(what, figure, "at least", target, figure.middle() >= target);
  }
  void AtMost(const std::string& what, const Figure& figure, double target) {
    Print(what, figure, "at most", target, figure.middle() <= target);
  }
  void AtLeast(const std::string& what, double value, double target) {
    AtLeast(what, Figure{{value}}, target);
  }
  void AtMost(const std::string& what, double value, double target) {
    AtMost(what, Figure{{value}}, target);
  }
  bool all_met() const { return all_met_; }
  std::string text() const { return text_; }

 private:
  void Print(const std::string& what, const Figure& figure, const char* side, double target,
             bool met) {
    absl::StrAppendFormat(&text_, "%-64s %-24s %s %-4g %s\n", what, figure.WithSpread(), side,
                          target, met ? "met" : "MISSED");
    all_met_ = all_met_ && met;
  }

  std::string text_;
  bool all_met_ = true;
};

}  // namespace waypost::bench
