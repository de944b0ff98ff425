#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace waypost {

// Tells what ids have become, where runs of them have moved or gone.
class IdShift {
 public:
  static constexpr uint32_t kGone = std::numeric_limits<uint32_t>::max();
  struct Run {
    uint32_t from = 0;
    uint32_t count = 0;
    uint32_t to = 0;
  };

  // Quick for ids that mostly come from one run after another.
  class Reader {
   public:
    explicit Reader(const IdShift& shift) : shift_(shift) {}

    uint32_t operator()(uint32_t id) {
      if (id - run_.from >= run_.count) [[unlikely]] {
        const auto after = std::ranges::upper_bound(shift_.runs_, id, {}, &Run::from);
        if (after == shift_.runs_.begin() || id - after[-1].from >= after[-1].count) return kGone;
        run_ = after[-1];
      }
      return id - run_.from + run_.to;
    }

   private:
    const IdShift& shift_;
    Run run_;
  };

  // Call Sort after the last, unless they came in order.
  void Add(const Run& run) {
    if (!runs_.empty() && runs_.back().from + runs_.back().count == run.from &&
        runs_.back().to + runs_.back().count == run.to) {
      runs_.back().count += run.count;
    } else if (run.count > 0) {
      runs_.push_back(run);
    }
  }
  void Sort() { std::ranges::sort(runs_, {}, &Run::from); }

  uint32_t operator()(uint32_t id) const { return Reader(*this)(id); }
  std::span<const Run> runs() const { return runs_; }

 private:
  std::vector<Run> runs_;
};

}  // namespace waypost
