#include "server/base/parallel.h"

#include <atomic>
#include <exception>
#include <memory>
#include <system_error>
#include <thread>
#include <vector>

#include "server/base/machine_resources.h"
#include "server/base/memory_limit.h"

namespace waypost {
namespace {

// One of the process's spare cores, if any is free.
class SpareCore {
 public:
  SpareCore() : held_(--Free() >= 0) {
    if (!held_) ++Free();
  }
  ~SpareCore() { Free() += held_ ? 1 : 0; }
  SpareCore(const SpareCore&) = delete;
  SpareCore& operator=(const SpareCore&) = delete;

  bool held() const { return held_; }

 private:
  static std::atomic<int>& Free() {
    static std::atomic<int> count = static_cast<int>(AvailableCores()) - 1;
    return count;
  }

  const bool held_;
};

}  // namespace

absl::Status ParallelFor(size_t count, absl::FunctionRef<absl::Status(size_t)> task) {
  std::atomic<size_t> next = 0;
  std::atomic<bool> failed = false;
  absl::Status failure;
  std::exception_ptr thrown;
  const auto work = [&] {
    try {
      for (size_t index = 0; !failed && (index = next++) < count;) {
        if (absl::Status status = task(index); !status.ok() && !failed.exchange(true))
          failure = std::move(status);
      }
    } catch (...) {
      if (!failed.exchange(true)) thrown = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < count) {
      auto core = std::make_unique<SpareCore>();
      if (!core->held()) break;
      try {
        helpers.emplace_back([&work, core = std::move(core)] {
          const BulkWork bulk;
          work();
        });
      } catch (const std::system_error&) {
        break;
      }
    }
    work();
  }
  if (thrown) std::rethrow_exception(thrown);
  return failure;
}

}  // namespace waypost
