waypost_test(search_test LABEL engine
  SOURCES search_test.cc
  LIBRARIES waypost_search waypost_test_worlds)
