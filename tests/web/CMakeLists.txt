waypost_test(web_test LABEL server
  LIBRARIES waypost_test_client)
