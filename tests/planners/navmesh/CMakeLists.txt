waypost_test(navmesh_test LABEL engine
  LIBRARIES waypost_test_meshes waypost_test_process)
target_compile_definitions(navmesh_test PRIVATE
  WAYPOST_MESH_CASES="${CMAKE_CURRENT_SOURCE_DIR}/cases")
