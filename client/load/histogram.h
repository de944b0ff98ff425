#pragma once

#include <cstdint>
#include <vector>

namespace waypost::load {

// Counts values of any size in bounded memory, to within 1 part in 128: each power of two is cut
// into 128 equal buckets, as in HdrHistogram.
class Histogram {
 public:
  void Add(uint64_t value, uint64_t times = 1);
  void Merge(const Histogram& other);
  // The values added since this was `earlier`. Their maximum is as exact as a percentile.
  Histogram Since(const Histogram& earlier) const;

  // The values up to `limit`, and any others in its bucket.
  uint64_t CountUpTo(uint64_t limit) const;
  // The value that `percent` of the values do not exceed; never too low. 0 if there are none.
  uint64_t Percentile(double percent) const;
  uint64_t count() const { return count_; }
  uint64_t max() const { return max_; }
  double mean() const { return count_ == 0 ? 0 : sum_ / static_cast<double>(count_); }

 private:
  std::vector<uint64_t> buckets_;
  uint64_t count_ = 0;
  uint64_t max_ = 0;
  double sum_ = 0;
};

}  // namespace waypost::load
