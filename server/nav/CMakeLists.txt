find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)

waypost_library(waypost_nav
  SOURCES agent.cc area_table.cc bit_grid.cc box_buckets.cc box_tree.cc clearance.cc delta.cc edge.cc edit.cc
          funnel.cc grid.cc grid_editor.cc grid_view.cc limits.cc mesh.cc mesh_builder.cc
          mesh_editor.cc mesh_graph.cc mesh_overlap.cc mesh_path.cc path_shape.cc point_index.cc
          smoothing.cc snap.cc waypoint_editor.cc waypoint_graph.cc waypoint_view.cc zone.cc
  PUBLIC absl::flat_hash_map absl::inlined_vector absl::status absl::statusor absl::str_format
         absl::strings)
target_include_directories(waypost_nav SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
