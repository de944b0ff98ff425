// A library to preload, which holds threads up at random where they meet. Orders of events that a
// quiet machine seldom gives then come far more often. scripts/shake uses it.

#include <dlfcn.h>
#include <pthread.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdint>
#include <random>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::microseconds;

// Each thread has its own habits, so that some run far ahead of others.
class Dawdler {
 public:
  void Dawdle() {
    if (random_() % period_ != 0) return;
    const Clock::time_point now = Clock::now();
    allowance_ = std::min(kMostAllowance, allowance_ + (now - reckoned_) / kAwakePerAsleep);
    reckoned_ = now;
    if (allowance_.count() <= 0) return;
    // The caller may not have read it yet.
    const int error = errno;
    std::this_thread::sleep_for(microseconds(random_() % longest_));
    allowance_ -= Clock::now() - now;
    errno = error;
  }

 private:
  // Sleep is rationed, or a thread that was idle could sleep through a timeout.
  static constexpr Clock::duration kMostAllowance = std::chrono::milliseconds(60);
  static constexpr int kAwakePerAsleep = 10;

  Clock::time_point reckoned_ = Clock::now();
  Clock::duration allowance_ = kMostAllowance;
  std::minstd_rand random_{static_cast<uint32_t>(reckoned_.time_since_epoch().count())};
  uint64_t period_ = uint64_t{2} << (random_() % 7);
  uint64_t longest_ = period_ * (uint64_t{16} << (random_() % 6));
};

void Dawdle() {
  thread_local Dawdler dawdler;
  dawdler.Dawdle();
}

// Calls the function that `Self` stands in for, and may dawdle on either side.
template <auto Self, typename... Arguments>
auto CallLate(const char* name, Arguments... arguments) {
  static const auto kReal = reinterpret_cast<decltype(Self)>(dlsym(RTLD_NEXT, name));
  Dawdle();
  const auto result = kReal(arguments...);
  Dawdle();
  return result;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved.
extern "C" {

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  return CallLate<pthread_mutex_lock>(__func__, mutex);
}
int pthread_mutex_unlock(pthread_mutex_t* mutex) noexcept {
  return CallLate<pthread_mutex_unlock>(__func__, mutex);
}
int pthread_rwlock_unlock(pthread_rwlock_t* lock) noexcept {
  return CallLate<pthread_rwlock_unlock>(__func__, lock);
}
int epoll_wait(int poller, epoll_event* events, int most, int timeout) {
  return CallLate<epoll_wait>(__func__, poller, events, most, timeout);
}
ssize_t sendmsg(int socket, const msghdr* message, int flags) {
  return CallLate<sendmsg>(__func__, socket, message, flags);
}
ssize_t send(int socket, const void* data, size_t size, int flags) {
  return CallLate<send>(__func__, socket, data, size, flags);
}
ssize_t write(int file, const void* data, size_t size) {
  return CallLate<write>(__func__, file, data, size);
}

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
