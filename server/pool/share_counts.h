#pragma once

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "server/pool/share.h"

namespace waypost {

// Counts what each client, and each of its connections, holds of something scarce. Not thread-safe.
class ShareCounts {
 public:
  void Add(uint64_t share);
  void Remove(uint64_t share);

  uint64_t total() const { return total_; }
  uint64_t OfClient(ClientId client) const;
  uint64_t OfShare(uint64_t share) const;

  // Whom `share` may take one from and leave things more even: the client that holds most, or else
  // the connection of its own client that does.
  std::optional<uint64_t> FindRicher(uint64_t share) const;

 private:
  struct Client {
    uint64_t count = 0;
    absl::flat_hash_map<uint64_t, uint64_t> shares;
  };

  absl::flat_hash_map<ClientId, Client> clients_;
  uint64_t total_ = 0;
};

}  // namespace waypost
