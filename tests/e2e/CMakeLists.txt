waypost_test(e2e_test LABEL e2e
  SOURCES benchmark_maps_test.cc changing_world_test.cc large_graph_test.cc replacement_test.cc
  LIBRARIES waypost_test_client)
add_dependencies(e2e_test waypost waypost-server)
