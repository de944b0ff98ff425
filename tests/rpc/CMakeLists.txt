waypost_test(rpc_test LABEL server
  SOURCES connection.cc edit_test.cc flags_test.cc fork_test.cc graph_service_test.cc
          lifecycle_test.cc navmesh_test.cc overload_test.cc path_service_test.cc
          plan_service_test.cc rpc_fixture.cc upload_test.cc watch_test.cc zone_test.cc
  LIBRARIES absl::strings waypost_grpc waypost_test_process)
add_dependencies(rpc_test waypost-server)
# The work is done in the server, so these are built for a short compile.
target_compile_options(rpc_test PRIVATE -O0)

waypost_test(encoder_test LABEL server
  SOURCES path_encoder_test.cc piece_buffer_test.cc
  LIBRARIES waypost_rpc waypost_test_worlds)
