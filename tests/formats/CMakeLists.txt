find_package(ZLIB REQUIRED)

waypost_test(formats_test LABEL files
  SOURCES api_forms_test.cc csv_test.cc damaged_files_test.cc detour_set_test.cc dimacs_test.cc
          edit_proto_test.cc encoding_test.cc graph_files_test.cc graph_proto_test.cc
          level_files_test.cc mmo_tiles_test.cc moving_ai_test.cc navmesh_proto_test.cc
          obj_level_test.cc polyanya_test.cc public_files_test.cc public_meshes_test.cc reading.cc
          square_tiles.cc untidy_mesh_test.cc welding_test.cc
  LIBRARIES waypost_formats waypost_test_tiles ZLIB::ZLIB)

add_subdirectory(tiled)
