// A Caller's share says whose work it is, at two levels: clients get equal parts of the server, and
// the connections of a client get equal parts of that.
#pragma once

#include <cstdint>

namespace waypost {

using ClientId = uint32_t;

constexpr uint64_t MakeShare(ClientId client, uint32_t connection) {
  return uint64_t{client} << 32 | connection;
}

constexpr ClientId ClientOf(uint64_t share) { return static_cast<ClientId>(share >> 32); }

}  // namespace waypost
