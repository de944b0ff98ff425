waypost_library(waypost_load
  SOURCES caller.cc driver.cc editor.cc histogram.cc load.cc places.cc ranged_trips.cc shard.cc
          stream_caller.cc tally.cc timeline.cc unary_caller.cc worker.cc workload.cc
  PUBLIC waypost_sdk absl::flat_hash_map
  PRIVATE waypost_grpc absl::strings Threads::Threads)
