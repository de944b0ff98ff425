#include "client/cli/output/progress.h"

#include <chrono>
#include <iostream>
#include <utility>

#include "absl/strings/str_format.h"
#include "client/cli/output/terminal.h"

namespace waypost::cli {

Progress::Progress(std::string text, bool quiet) : text_(std::move(text)) {
  if (!quiet) thread_ = std::thread([this] { Show(); });
}

Progress::~Progress() {
  {
    const MutexLock lock(mutex_);
    done_ = true;
  }
  wake_.NotifyOne();
  if (thread_.joinable()) thread_.join();
}

void Progress::Set(std::string text) {
  const MutexLock lock(mutex_);
  text_ = std::move(text);
}

void Progress::Show() {
  constexpr char kEraseLine[] = "\r\x1b[K";
  const Terminal terminal = TerminalOf(STDERR_FILENO);
  const std::chrono::milliseconds interval(terminal.interactive ? 250 : 2500);
  const auto start = std::chrono::steady_clock::now();
  bool drawn = false;
  const MutexLock lock(mutex_);
  while (!wake_.WaitFor(mutex_, interval,
                        [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return done_; })) {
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
