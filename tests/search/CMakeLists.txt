waypost_test(search_test LABEL engine
  LIBRARIES waypost_search waypost_test_worlds)
