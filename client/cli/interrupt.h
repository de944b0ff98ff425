#pragma once

#include <atomic>
#include <csignal>

namespace waypost::cli {

// Lets a command tidy up: the first Ctrl-C or SIGTERM sets the flag, and a second ends the program.
inline const std::atomic<bool>& CatchInterrupt() {
  static std::atomic<bool> interrupted = false;
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return interrupted;
}

}  // namespace waypost::cli
