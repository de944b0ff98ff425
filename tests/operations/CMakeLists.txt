find_package(SQLite3 REQUIRED)

waypost_test(operations_test LABEL operations
  SOURCES balancer_test.cc cluster.cc crash_test.cc fault_test.cc format_test.cc
          frozen_navmeshes.cc migration_test.cc name_server.cc replica_test.cc
  LIBRARIES SQLite::SQLite3 waypost_store waypost_test_client)
target_compile_definitions(operations_test PRIVATE WAYPOST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(operations_test waypost waypost-server)
