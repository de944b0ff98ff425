waypost_test(store_test LABEL files
  LIBRARIES waypost_test_stores)
target_compile_definitions(store_test PRIVATE WAYPOST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
