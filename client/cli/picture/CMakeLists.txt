find_package(PkgConfig REQUIRED)
pkg_check_modules(Cairo REQUIRED IMPORTED_TARGET GLOBAL cairo)

waypost_library(waypost_picture
  SOURCES chart.cc geometry.cc grid_layers.cc layers.cc markup.cc mesh_layers.cc png.cc
          route_layers.cc scene.cc sheet.cc svg.cc terrain.cc waypoint_layers.cc
  PUBLIC waypost_sdk absl::flat_hash_map
  PRIVATE waypost_cli_text absl::flat_hash_set absl::str_format absl::strings PkgConfig::Cairo)
set_target_properties(waypost_picture PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
