// Clients that keep a server busy. Each gives replies a second, and throws at an error. They call
// `check` with each reply and the index of its query.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "waypost/client.h"

namespace waypost::bench {

using ReplyCheck = std::function<void(size_t index, const v1::PathReply&)>;

struct WireTraffic {
  // Asked in turn, and from the first again, until there have been `count`.
  const std::vector<v1::PathQuery>& queries;
  size_t count = 0;
  ReplyCheck check;
};

// With 64 calls in flight.
double UnaryRate(const std::string& address, const WireTraffic& traffic);
// With 8 batches of 64 in flight.
double StreamedRate(const std::string& address, const WireTraffic& traffic);
// As a shard's tick would: it submits 256 queries, and collects them.
double SdkRate(Client& client, const WireTraffic& traffic);

}  // namespace waypost::bench
