#pragma once

#include <string>

#include "client/load/load.h"
#include "client/load/timeline.h"

namespace waypost::cli {

// The report of a load test on `graph`, as an HTML page that needs no script and no other file.
std::string LoadPage(const std::string& graph, const load::LoadOptions& options,
                     const load::LoadReport& report, const load::Timeline& timeline);

}  // namespace waypost::cli
