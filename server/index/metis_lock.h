#pragma once

#include <mutex>

namespace waypost {

// METIS keeps its random numbers and signal handlers in globals.
inline std::unique_lock<std::mutex> LockMetis() {
  static std::mutex metis;
  return std::unique_lock(metis);
}

}  // namespace waypost
