waypost_library(waypost_search
  PUBLIC waypost_graph absl::btree absl::flat_hash_map absl::flat_hash_set)
