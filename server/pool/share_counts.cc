#include "server/pool/share_counts.h"

#include <algorithm>

namespace waypost {

void ShareCounts::Add(uint64_t share) {
  Client& client = clients_[ClientOf(share)];
  ++client.shares[share];
  ++client.count;
  ++total_;
}

void ShareCounts::Remove(uint64_t share) {
  Client& client = clients_.at(ClientOf(share));
  if (--client.shares.at(share) == 0) client.shares.erase(share);
  if (--client.count == 0) clients_.erase(ClientOf(share));
  --total_;
}

uint64_t ShareCounts::OfClient(ClientId client) const {
  const auto found = clients_.find(client);
  return found == clients_.end() ? 0 : found->second.count;
}

uint64_t ShareCounts::OfShare(uint64_t share) const {
  const auto client = clients_.find(ClientOf(share));
  if (client == clients_.end()) return 0;
  const auto found = client->second.shares.find(share);
  return found == client->second.shares.end() ? 0 : found->second;
}

std::optional<uint64_t> ShareCounts::FindRicher(uint64_t share) const {
  const auto richest_share = [](const Client& client) {
    return *std::max_element(client.shares.begin(), client.shares.end(),
                             [](const auto& a, const auto& b) { return a.second < b.second; });
  };
  const auto richest = std::max_element(
      clients_.begin(), clients_.end(),
      [](const auto& a, const auto& b) { return a.second.count < b.second.count; });
  if (richest != clients_.end() && richest->second.count > OfClient(ClientOf(share)) + 1) {
    return richest_share(richest->second).first;
  }
  const auto own = clients_.find(ClientOf(share));
  if (own == clients_.end()) return std::nullopt;
  const auto [sibling, count] = richest_share(own->second);
  if (count <= OfShare(share) + 1) return std::nullopt;
  return sibling;
}

}  // namespace waypost
