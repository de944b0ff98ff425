#include "client/load/timeline.h"

#include <utility>

namespace waypost::load {
namespace {

void Extend(Timeline::Slice& slice, const Timeline::Slice& next) {
  slice.end = next.end;
  slice.latency_nanos.Merge(next.latency_nanos);
  slice.edit_nanos.Merge(next.edit_nanos);
  slice.errors += next.errors;
}

}  // namespace

void Timeline::Add(const LoadReport& so_far) {
  Slice slice = {last_.seconds, so_far.seconds,
                 so_far.tally.latency_nanos.Since(last_.tally.latency_nanos),
                 so_far.edit_nanos.Since(last_.edit_nanos),
                 so_far.tally.error_count() - last_.tally.error_count()};
  last_ = so_far;
  if (reports_++ % reports_per_slice_ != 0) {
    Extend(slices_.back(), slice);
    return;
  }
  if (slices_.size() == kMostSlices) {
    std::vector<Slice> fine = std::exchange(slices_, {});
    for (size_t i = 0; i < fine.size(); i += 2)
      Extend(slices_.emplace_back(std::move(fine[i])), fine[i + 1]);
    reports_per_slice_ *= 2;
  }
  slices_.push_back(std::move(slice));
}

std::vector<Timeline::Slice> Timeline::Slices() const {
  std::vector<Slice> slices = slices_;
  if (slices.size() < 2) return slices;
  Slice& before = slices[slices.size() - 2];
  if (slices.back().end - slices.back().start < (before.end - before.start) / 2) {
    Extend(before, slices.back());
    slices.pop_back();
  }
  return slices;
}

}  // namespace waypost::load
