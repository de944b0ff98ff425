waypost_test(replication_test LABEL engine
  LIBRARIES waypost_test_stores)
