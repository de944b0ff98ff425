find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

waypost_library(waypost_index
  SOURCES cch.cc cch_labels.cc cch_live_weights.cc cch_shape.cc cch_weights.cc components.cc
          corner_contraction.cc corner_hierarchy.cc corner_links.cc corner_map.cc
          hierarchy_factory.cc hub_labels.cc landmarks.cc clusters/cluster.cc
          clusters/cluster_map.cc clusters/cluster_space.cc clusters/interior.cc
          clusters/partition.cc clusters/straightening.cc regions/leaf_table.cc
          regions/region_index.cc regions/region_search.cc regions/region_table.cc
          regions/region_tree.cc regions/unpacker.cc
  PUBLIC waypost_search absl::node_hash_map absl::synchronization
  PRIVATE ${METIS_LIBRARY})
target_include_directories(waypost_index SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
