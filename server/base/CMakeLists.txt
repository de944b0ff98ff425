waypost_library(waypost_base PUBLIC waypost_common absl::flat_hash_map absl::flat_hash_set)
