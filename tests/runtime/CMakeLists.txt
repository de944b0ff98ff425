waypost_test(runtime_test LABEL engine
  SOURCES changing_world_test.cc crowd_test.cc engine_test.cc known_faults_test.cc
          machine_share_test.cc model_test.cc
          navmesh_test.cc oracle_test.cc plan_cache_test.cc planner_pool_test.cc
  LIBRARIES waypost_runtime waypost_test_process waypost_test_worlds)

waypost_test(plans_test LABEL engine
  SOURCES plans_oracle_test.cc plans_test.cc
  LIBRARIES waypost_runtime waypost_test_worlds)

waypost_test(spatial_test LABEL engine
  SOURCES detour_agreement_test.cc face_list.cc spatial_job_test.cc spatial_mesh_test.cc
          spatial_node_test.cc
  LIBRARIES waypost_runtime waypost_test_tiles waypost_test_worlds)
