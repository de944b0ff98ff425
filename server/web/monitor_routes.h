#pragma once

#include <vector>

#include "server/monitor/monitor.h"
#include "server/web/route.h"

namespace waypost {

// /metrics, /readyz and /livez. `monitor` must outlive them.
std::vector<WebRoute> MonitorRoutes(const Monitor& monitor);

}  // namespace waypost
