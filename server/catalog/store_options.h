#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

namespace waypost {

struct StoreOptions {
  // Memory for loaded graphs and their indexes. With 0 every graph is loaded, and stays so.
  uint64_t budget_bytes = 0;
  // How often to look for other servers' writes when no notification comes.
  std::chrono::milliseconds poll_interval{1000};
  // Told, on any thread, of a damaged graph, and when the store fails or recovers. May be empty.
  std::function<void(bool trouble, const std::string& message)> on_notice;
};

}  // namespace waypost
