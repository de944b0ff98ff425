waypost_test(graph_test LABEL engine
  LIBRARIES waypost_test_worlds)
