waypost_test(search_test LABEL engine
  SOURCES hub_table_test.cc kept_search_test.cc search_test.cc
  LIBRARIES waypost_search waypost_test_worlds)
