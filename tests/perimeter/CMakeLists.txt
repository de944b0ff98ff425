find_package(PkgConfig REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)

waypost_test(perimeter_test LABEL server
  SOURCES certificates.cc guarded_server.cc http_test.cc json_api_test.cc keepalive_test.cc
          limits_test.cc metrics_test.cc raw_call.cc reload_test.cc rules_test.cc
          slow_log_test.cc tls_test.cc
  LIBRARIES PkgConfig::httplib waypost_grpc waypost_test_client)
add_dependencies(perimeter_test waypost waypost-server)
# The work is done in the server, so these are built for a short compile.
target_compile_options(perimeter_test PRIVATE -O0)
