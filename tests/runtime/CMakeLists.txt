waypost_test(runtime_test LABEL engine
  SOURCES changing_world_test.cc engine_test.cc known_faults_test.cc model_test.cc oracle_test.cc plan_cache_test.cc
          planner_pool_test.cc
  LIBRARIES waypost_runtime waypost_test_worlds)
