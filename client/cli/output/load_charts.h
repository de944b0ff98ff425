#pragma once

#include <string>

#include "client/load/load.h"
#include "client/load/timeline.h"

namespace waypost::cli {

// The HTML figures of a load test: throughput and latency over time, and how latency is spread.
std::string LoadCharts(const load::LoadOptions& options, const load::LoadReport& report,
                       const load::Timeline& timeline);

}  // namespace waypost::cli
