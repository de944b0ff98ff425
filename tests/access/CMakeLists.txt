waypost_test(access_test LABEL server
  LIBRARIES waypost_access waypost_test_client)
