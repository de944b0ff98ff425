#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"

namespace waypost::bench {

// Something measured once in each round. Arithmetic pairs the rounds, so that a drift in the
// machine's speed cancels out of a ratio.
struct Figure {
  std::vector<double> rounds;

  double middle() const {
    std::vector<double> sorted = rounds;
    std::ranges::sort(sorted);
    return sorted.at(sorted.size() / 2);
  }
  // Such as "2.31 (2.25 to 2.40)".
  std::string WithSpread() const {
    const auto [least, most] = std::ranges::minmax(rounds);
    if (rounds.size() == 1) return absl::StrFormat("%.4g", least);
    return absl::StrFormat("%.3g (%.3g to %.3g)", middle(), least, most);
  }

  Figure operator/(const Figure& other) const {
    Figure ratio = *this;
    for (size_t i = 0; i < rounds.size(); ++i) ratio.rounds[i] /= other.rounds.at(i);
    return ratio;
  }
};

inline Figure GeometricMean(const std::vector<Figure>& figures) {
  Figure mean{std::vector<double>(figures.at(0).rounds.size(), 1)};
  for (const Figure& figure : figures) {
    for (size_t i = 0; i < mean.rounds.size(); ++i) {
      mean.rounds[i] *= std::pow(figure.rounds.at(i), 1 / static_cast<double>(figures.size()));
    }
  }
  return mean;
}

}  // namespace waypost::bench
