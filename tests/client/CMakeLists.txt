waypost_library(waypost_test_client
  SOURCES fixture.cc
  PUBLIC waypost_sdk waypost_test_process GTest::gmock absl::strings)
target_compile_definitions(waypost_test_client
  PRIVATE WAYPOST_EXAMPLES_DIR="${PROJECT_SOURCE_DIR}/client/examples")

waypost_test(client_test LABEL client
  SOURCES client_test.cc command_test.cc connection_test.cc edit_command_test.cc edit_test.cc
          load_page_test.cc load_test.cc navmesh_test.cc plan_ledger_test.cc plans_test.cc
          query_ledger_test.cc render_test.cc replay_test.cc scenario_test.cc submit_test.cc
          toolbox_test.cc watch_test.cc
  LIBRARIES waypost_cli waypost_grpc waypost_test_client PNG::PNG pugixml::pugixml)
add_dependencies(client_test waypost waypost-example-shard waypost-server)
