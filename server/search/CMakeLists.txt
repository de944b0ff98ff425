waypost_library(waypost_search
  SOURCES any_angle.cc chase.cc flow_field.cc incremental_search.cc jump_space.cc node_table.cc
          spatial/escape_route.cc spatial/flee.cc spatial/grid_ray.cc spatial/mesh_flee.cc
          spatial/mesh_ray.cc spatial/wander.cc
          ida_star.cc sma_star.cc real_time/decision.cc real_time/minimin.cc
          timed/driver.cc timed/encounter.cc timed/forecast.cc timed/hazards.cc
          timed/interval_space.cc timed/walker.cc tracer.cc
  PUBLIC waypost_graph absl::btree absl::flat_hash_map absl::flat_hash_set)
