find_path(NANOFLANN_INCLUDE_DIR nanoflann.hpp REQUIRED)

waypost_library(waypost_graph
  SOURCES agent.cc area_table.cc delta.cc edge.cc edit.cc limits.cc path_shape.cc snap.cc zone.cc
          grid/bit_grid.cc grid/clearance.cc grid/grid.cc grid/grid_delta.cc grid/grid_editor.cc
          grid/grid_view.cc grid/grid_zones.cc grid/smoothing.cc navmesh/box_tree.cc
          navmesh/funnel.cc navmesh/mesh.cc navmesh/mesh_builder.cc navmesh/mesh_delta.cc
          navmesh/mesh_editor.cc navmesh/mesh_layout.cc navmesh/mesh_overlap.cc
          navmesh/mesh_path.cc navmesh/mesh_view.cc navmesh/mesh_zones.cc navmesh/navmesh.cc
          navmesh/orientation.cc navmesh/polygon_shape.cc navmesh/side_matching.cc
          navmesh/side_openings.cc navmesh/side_overlap.cc waypoint/point_index.cc
          waypoint/waypoint_delta.cc waypoint/waypoint_editor.cc waypoint/waypoint_graph.cc
          waypoint/waypoint_view.cc waypoint/waypoint_zones.cc
  PUBLIC absl::flat_hash_map absl::inlined_vector absl::status absl::statusor absl::str_format
         absl::strings)
target_include_directories(waypost_graph SYSTEM PRIVATE ${NANOFLANN_INCLUDE_DIR})
