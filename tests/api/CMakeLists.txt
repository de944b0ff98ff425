waypost_test(api_test LABEL server
  LIBRARIES waypost_api)
