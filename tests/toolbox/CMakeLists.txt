waypost_test(toolbox_test LABEL engine
  SOURCES clusters_test.cc navmesh_test.cc random_world.cc real_time_test.cc textbook_test.cc
          timed_test.cc timetable_model.cc trace_test.cc vehicle_test.cc
  LIBRARIES waypost_runtime waypost_test_worlds)
