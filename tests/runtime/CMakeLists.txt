waypost_test(runtime_test LABEL engine
  SOURCES oracle_test.cc
  LIBRARIES waypost_runtime waypost_test_worlds)
