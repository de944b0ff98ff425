waypost_test(base_test LABEL engine
  LIBRARIES waypost_base waypost_test_process)
