find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)

# For tests of running programs. The work is done in those, so this is built for a short compile.
waypost_library(waypost_test_client
  PUBLIC waypost_grpc waypost_sdk waypost_test_process GTest::gmock PkgConfig::httplib
         absl::strings)
target_compile_options(waypost_test_client PUBLIC -O0)
target_compile_definitions(waypost_test_client
  PRIVATE WAYPOST_EXAMPLES_DIR="${PROJECT_SOURCE_DIR}/client/examples")
add_dependencies(waypost_test_client waypost waypost-server)
