waypost_test(nav_test LABEL engine
  SOURCES views_test.cc
  LIBRARIES waypost_test_worlds)
