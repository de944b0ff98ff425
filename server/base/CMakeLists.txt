find_library(XXHASH_LIBRARY xxhash REQUIRED)

waypost_library(waypost_base
  PUBLIC waypost_common absl::flat_hash_map absl::flat_hash_set
  PRIVATE ${XXHASH_LIBRARY})
