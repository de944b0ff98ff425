waypost_library(waypost_load
  PUBLIC waypost_sdk absl::flat_hash_map
  PRIVATE waypost_grpc absl::strings Threads::Threads)
