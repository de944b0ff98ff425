waypost_test(monitor_test LABEL server
  LIBRARIES waypost_test_client)
