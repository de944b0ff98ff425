waypost_test(index_test LABEL engine
  LIBRARIES waypost_index waypost_test_worlds)
