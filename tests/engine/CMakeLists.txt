waypost_test(engine_test LABEL engine
  LIBRARIES waypost_engine waypost_formats waypost_test_worlds)
