waypost_test(store_test LABEL engine
  SOURCES backup_test.cc janitor_test.cc mesh_image_test.cc replica_test.cc restart_test.cc
          stored_worlds.cc
  LIBRARIES waypost_formats waypost_runtime waypost_store waypost_test_process waypost_test_worlds)
target_compile_definitions(store_test PRIVATE WAYPOST_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
