# Whoever links this chooses the library's shared or static build.
waypost_library(waypost_test_movement PUBLIC waypost_sdk waypost_test_meshes waypost_test_process)
target_include_directories(waypost_test_movement PUBLIC ${PROJECT_SOURCE_DIR}/library/include)
