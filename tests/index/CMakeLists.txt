waypost_test(index_test LABEL engine
  SOURCES bounds_test.cc hierarchy_test.cc
  LIBRARIES waypost_index waypost_test_worlds)
