waypost_test(navmesh_test LABEL engine
  SOURCES agreement_test.cc caps_test.cc cases_test.cc instances_test.cc oracles_test.cc paths_test.cc
          surface_step_test.cc world_fixture.cc
  LIBRARIES waypost_test_meshes)
target_compile_definitions(navmesh_test PRIVATE
  WAYPOST_MESH_CASES="${CMAKE_CURRENT_SOURCE_DIR}/cases")
