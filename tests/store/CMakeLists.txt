waypost_test(store_test LABEL engine
  SOURCES backup_test.cc janitor_test.cc replica_test.cc restart_test.cc stored_worlds.cc
  LIBRARIES waypost_formats waypost_runtime waypost_store waypost_test_process waypost_test_worlds)
