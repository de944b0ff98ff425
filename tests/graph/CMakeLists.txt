waypost_test(graph_test LABEL engine
  SOURCES edit_test.cc hot_code_test.cc sharing_test.cc views_test.cc
  LIBRARIES waypost_test_worlds)
