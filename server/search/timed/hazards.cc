#include "server/search/timed/hazards.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace waypost {

Hazards::Span Hazards::Hazard::After(double time) const {
  if (period == 0) return span.to > time + kInstant ? span : Span();
  double turns = std::floor((time + kInstant - span.to) / period) + 1;
  if (span.to + turns * period <= time + kInstant) ++turns;
  return {span.from + turns * period, span.to + turns * period};
}

void Hazards::AddEarlier(const Hazards& other, double start_by, double end_by) {
  for (const auto& [span, period] : other.hazards_)
    Add({span.from - start_by, span.to - end_by}, period);
}

double Hazards::FirstSafe(double time, bool& gave_up) const {
  constexpr size_t kMostWork = 100'000;
  // Spans of one period that cover all of it cover all time.
  double run_period = 0;
  double run_start = time;
  for (size_t work = 0; work < kMostWork; work += hazards_.size()) {
    const double before = time;
    for (const Hazard& hazard : hazards_) {
      const Span span = hazard.After(time);
      if (span.from >= time - kInstant) continue;
      if (std::exchange(run_period, hazard.period) != hazard.period) run_start = time;
      time = span.to;
      if (time == kInfinity || (run_period > 0 && time > run_start + run_period + kInstant)) {
        return kInfinity;
      }
    }
    if (time == before) return time;
  }
  gave_up = true;
  return kInfinity;
}

Hazards::Span Hazards::Next(double time) const {
  Span first;
  for (const Hazard& hazard : hazards_) {
    if (const Span span = hazard.After(time); span.from < first.from) first = span;
  }
  return first;
}

}  // namespace waypost
