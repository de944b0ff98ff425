#pragma once

#include <chrono>

namespace waypost {

using Clock = std::chrono::steady_clock;

}  // namespace waypost
