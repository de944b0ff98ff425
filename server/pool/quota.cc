#include "server/pool/quota.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"

namespace waypost {

absl::Status Quota::Hold::Grow() {
  RETURN_IF_ERROR(quota_.Take(client_));
  ++count_;
  return absl::OkStatus();
}

void Quota::Hold::Shrink() {
  quota_.Give(client_, 1);
  --count_;
}

Quota::Quota(std::string things, std::string flag, uint64_t limit, uint32_t client_percent)
    : things_(std::move(things)),
      flag_(std::move(flag)),
      limit_(limit),
      client_limit_(std::max<uint64_t>(limit * client_percent / 100, 1)) {}

uint64_t Quota::held() const {
  const MutexLock lock(mutex_);
  return held_;
}

absl::Status Quota::Take(ClientId client) {
  const MutexLock lock(mutex_);
  if (held_ >= limit_) {
    return absl::ResourceExhaustedError(absl::StrCat("the server is at its limit of ", limit_, " ",
                                                     things_, "; try again later, or raise its ",
                                                     flag_));
  }
  uint64_t& own = held_by_[client];
  if (own >= client_limit_) {
    return absl::ResourceExhaustedError(
        absl::StrCat("this client is at its limit of ", client_limit_, " ", things_,
                     "; end some, or raise the server's ", flag_, " or --max-client-percent"));
  }
  ++own;
  ++held_;
  return absl::OkStatus();
}

void Quota::Give(ClientId client, uint64_t count) {
  if (count == 0) return;
  const MutexLock lock(mutex_);
  held_ -= count;
  if ((held_by_[client] -= count) == 0) held_by_.erase(client);
}

}  // namespace waypost
