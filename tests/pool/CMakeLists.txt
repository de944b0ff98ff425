waypost_test(pool_test LABEL engine
  LIBRARIES waypost_pool)
