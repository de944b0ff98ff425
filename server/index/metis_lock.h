#pragma once

#include <metis.h>

#include <new>

#include "common/mutex.h"

namespace waypost {

// METIS keeps its random numbers and signal handlers in globals. No call of it can be stopped, so a
// caller keeps each one short.
inline Mutex& MetisMutex() {
  static Mutex mutex;
  return mutex;
}

// Runs a call of METIS, and gives whether it worked. Throws std::bad_alloc as any allocation would.
template <typename Call>
bool RunMetis(Call call) {
  const MutexLock lock(MetisMutex());
  const int result = call();
  if (result == METIS_ERROR_MEMORY) throw std::bad_alloc();
  return result == METIS_OK;
}

}  // namespace waypost
