#include "client/cli/progress.h"

#include <chrono>
#include <iostream>
#include <utility>

#include "absl/strings/str_format.h"
#include "client/cli/terminal.h"

namespace waypost::cli {

Progress::Progress(std::string text, bool quiet) : text_(std::move(text)) {
  if (!quiet) thread_ = std::thread([this] { Show(); });
}

Progress::~Progress() {
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Progress::Set(std::string text) {
  const std::lock_guard lock(mutex_);
  text_ = std::move(text);
}

void Progress::Show() {
  constexpr char kEraseLine[] = "\r\x1b[K";
  const Terminal terminal = TerminalOf(STDERR_FILENO);
  const std::chrono::milliseconds interval(terminal.interactive ? 250 : 2500);
  const auto start = std::chrono::steady_clock::now();
  bool drawn = false;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, interval, [this] { return done_; })) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const std::string line = absl::StrFormat("[%.1f s] %s", elapsed.count(), text_);
    drawn = terminal.interactive;
    // A line that wrapped could not be erased.
    std::clog << (drawn ? kEraseLine + line.substr(0, static_cast<size_t>(terminal.columns - 1))
                        : line + '\n')
              << std::flush;
  }
  if (drawn) std::clog << kEraseLine << std::flush;
}

}  // namespace waypost::cli
