waypost_library(waypost_search
  SOURCES chase.cc flow_field.cc ida_star.cc incremental_search.cc jump_space.cc node_table.cc
          sma_star.cc tracer.cc any_angle/any_angle.cc navmesh/corridor_search.cc
          navmesh/line_tracer.cc navmesh/route_puller.cc navmesh/straightener.cc
          navmesh/taut_frontier.cc navmesh/taut_tree.cc real_time/decision.cc real_time/minimin.cc
          spatial/escape_route.cc spatial/flee.cc spatial/grid_ray.cc spatial/mesh_flee.cc
          spatial/mesh_ray.cc spatial/wander.cc timed/driver.cc timed/encounter.cc
          timed/forecast.cc timed/hazards.cc timed/interval_space.cc timed/mesh_walker.cc
          timed/walker.cc
  PUBLIC waypost_graph absl::btree absl::flat_hash_map absl::flat_hash_set)
