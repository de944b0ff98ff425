#pragma once

#include <google/protobuf/arena.h>

namespace waypost::load {

// Memory for one reply at a time. Parsing into an arena saves an allocation for each point of each
// path, which would be most of the load generator's work.
class ReplyArena {
 public:
  // Frees the reply before.
  template <typename Reply>
  Reply* Next() {
    arena_.Reset();
    return google::protobuf::Arena::CreateMessage<Reply>(&arena_);
  }

 private:
  static google::protobuf::ArenaOptions Options() {
    google::protobuf::ArenaOptions options;
    options.start_block_size = size_t{4} << 10;
    options.max_block_size = size_t{32} << 10;
    return options;
  }

  google::protobuf::Arena arena_{Options()};
};

}  // namespace waypost::load
