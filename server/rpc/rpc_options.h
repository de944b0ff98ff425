#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "server/formats/graph_files.h"

namespace waypost {

// Bounds on the messages of FindPath, FindPaths, QuerySpace, StreamPaths and StreamPlans.
struct PathLimits {
  uint32_t max_batch_size = 4096;
  // Parsed queries take many times their size on the wire, so this is far below the message limit.
  uint64_t max_query_bytes = uint64_t{4} << 20;
  // The paths in one reply.
  uint64_t max_reply_bytes = uint64_t{64} << 20;
  // Batches that one stream may have read and not yet answered.
  uint32_t max_stream_batches = 64;
};

struct RpcOptions {
  std::string listen = "127.0.0.1:7420";
  // Threads that serve paths and plans, each with its own completion queue.
  uint32_t io_threads = 1;
  // The most threads for the methods that are neither those nor uploads. A call holds one
  // throughout.
  uint32_t call_threads = 256;
  uint32_t max_uploads = 64;
  // Open streams of paths, plans and watches.
  uint32_t max_streams = 65536;
  // Calls and streams under way on one connection. The client holds back any more.
  uint32_t max_connection_calls = 1024;
  // 0 for no limit.
  uint32_t max_connection_age_seconds = 0;
  // How long an IO thread may search for one request before it hands the rest to the pool.
  std::chrono::microseconds inline_budget{1000};
  uint64_t max_message_bytes = uint64_t{64} << 20;
  // Graphs with changes that one watcher has not been sent, past which it is cut off.
  uint64_t max_watch_backlog = 65536;
  // A backup is held in memory while it is restored.
  uint64_t max_restore_bytes = uint64_t{2} << 30;
  PathLimits paths;
  UploadLimits uploads;
};

}  // namespace waypost
