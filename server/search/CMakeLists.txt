waypost_library(waypost_search
  SOURCES any_angle.cc chase.cc flow_field.cc incremental_search.cc jump_space.cc node_table.cc
          spatial/escape_route.cc spatial/flee.cc spatial/grid_ray.cc spatial/mesh_flee.cc
          spatial/mesh_ray.cc spatial/wander.cc
  PUBLIC waypost_nav absl::flat_hash_set)
