waypost_library(waypost_test_process SOURCES ${CMAKE_CURRENT_LIST_DIR}/server_process.cc)
target_compile_definitions(waypost_test_process PRIVATE WAYPOST_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
