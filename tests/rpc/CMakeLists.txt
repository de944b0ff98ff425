file(GLOB sources CONFIGURE_DEPENDS services/*.cc)
waypost_test(rpc_test LABEL server
  SOURCES ${sources}
  LIBRARIES absl::strings waypost_grpc waypost_test_process)
add_dependencies(rpc_test waypost-server)
# The work is done in the server, so these are built for a short compile.
target_compile_options(rpc_test PRIVATE -O0)

file(GLOB sources CONFIGURE_DEPENDS admission/*.cc transport/*.cc)
waypost_test(transport_test LABEL server
  SOURCES ${sources}
  LIBRARIES waypost_rpc waypost_test_client waypost_test_worlds)
