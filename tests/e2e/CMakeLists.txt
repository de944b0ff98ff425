waypost_test(e2e_test LABEL e2e
  SOURCES benchmark_maps_test.cc changing_world_test.cc large_graph_test.cc navmesh_test.cc
          replacement_test.cc ../formats/square_tiles.cc
  LIBRARIES waypost_test_client waypost_test_tiles)
add_dependencies(e2e_test waypost waypost-server)
