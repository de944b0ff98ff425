find_package(SQLite3 REQUIRED)

waypost_test(operations_test LABEL operations
  LIBRARIES SQLite::SQLite3 waypost_store waypost_test_client)
target_compile_definitions(operations_test PRIVATE WAYPOST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
