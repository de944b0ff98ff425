find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)

waypost_library(waypost_graph
  SOURCES agent.cc area_table.cc grid/bit_grid.cc navmesh/box_buckets.cc navmesh/box_tree.cc grid/clearance.cc delta.cc edge.cc edit.cc
          navmesh/funnel.cc grid/grid.cc grid/grid_editor.cc grid/grid_view.cc limits.cc navmesh/mesh.cc navmesh/mesh_builder.cc
          navmesh/mesh_editor.cc navmesh/mesh_graph.cc navmesh/mesh_overlap.cc navmesh/mesh_path.cc path_shape.cc waypoint/point_index.cc
          grid/smoothing.cc snap.cc waypoint/waypoint_editor.cc waypoint/waypoint_graph.cc waypoint/waypoint_view.cc zone.cc
  PUBLIC absl::flat_hash_map absl::inlined_vector absl::status absl::statusor absl::str_format
         absl::strings)
target_include_directories(waypost_graph SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
