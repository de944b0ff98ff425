waypost_library(waypost_load
  SOURCES caller.cc driver.cc editor.cc histogram.cc load.cc places.cc shard.cc stream_caller.cc
          tally.cc timeline.cc unary_caller.cc worker.cc workload.cc
  PUBLIC waypost_sdk
  PRIVATE waypost_grpc absl::flat_hash_map absl::strings Threads::Threads)
