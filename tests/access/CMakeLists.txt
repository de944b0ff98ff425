waypost_test(access_test LABEL server
  SOURCES access_test.cc guard_test.cc
  LIBRARIES waypost_rpc waypost_test_process)
add_dependencies(access_test waypost)
target_compile_options(access_test PRIVATE -O0)
