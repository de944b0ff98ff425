waypost_test(queries_test LABEL engine
  LIBRARIES waypost_engine waypost_test_tiles waypost_test_worlds)
