#include "client/load/histogram.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace waypost::load {
namespace {

constexpr uint64_t kBucketsPerOctave = 128;

uint64_t BucketOf(uint64_t value) {
  const auto shift = static_cast<uint64_t>(std::bit_width(value / (2 * kBucketsPerOctave)));
  return shift * kBucketsPerOctave + (value >> shift);
}

uint64_t LargestIn(uint64_t bucket) {
  const uint64_t shift = std::max<uint64_t>(bucket / kBucketsPerOctave, 1) - 1;
  return ((bucket - shift * kBucketsPerOctave + 1) << shift) - 1;
}

}  // namespace

void Histogram::Add(uint64_t value, uint64_t times) {
  if (times == 0) return;
  const uint64_t bucket = BucketOf(value);
  if (bucket >= buckets_.size()) buckets_.resize(bucket + 1);
  buckets_[bucket] += times;
  count_ += times;
  max_ = std::max(max_, value);
  sum_ += static_cast<double>(value) * static_cast<double>(times);
}

void Histogram::Merge(const Histogram& other) {
  buckets_.resize(std::max(buckets_.size(), other.buckets_.size()));
  for (size_t i = 0; i < other.buckets_.size(); ++i) buckets_[i] += other.buckets_[i];
  count_ += other.count_;
  max_ = std::max(max_, other.max_);
  sum_ += other.sum_;
}

Histogram Histogram::Since(const Histogram& earlier) const {
  Histogram added = *this;
  for (size_t i = 0; i < earlier.buckets_.size(); ++i) added.buckets_[i] -= earlier.buckets_[i];
  while (!added.buckets_.empty() && added.buckets_.back() == 0) added.buckets_.pop_back();
  added.count_ -= earlier.count_;
  added.sum_ -= earlier.sum_;
  added.max_ = added.buckets_.empty() ? 0 : std::min(max_, LargestIn(added.buckets_.size() - 1));
  return added;
}

uint64_t Histogram::CountUpTo(uint64_t limit) const {
  uint64_t count = 0;
  for (size_t i = 0; i < buckets_.size() && i <= BucketOf(limit); ++i) count += buckets_[i];
  return count;
}

uint64_t Histogram::Percentile(double percent) const {
  // The allowance keeps 99.9% of 1,000 from rounding up to the 1,000th.
  const double rank = std::max(1.0, std::ceil(percent * static_cast<double>(count_) / 100 - 1e-6));
  uint64_t seen = 0;
  for (size_t i = 0; i < buckets_.size(); ++i) {
    seen += buckets_[i];
    if (static_cast<double>(seen) >= rank) return std::min(LargestIn(i), max_);
  }
  return max_;
}

}  // namespace waypost::load
