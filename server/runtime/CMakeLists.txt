waypost_library(waypost_runtime
  SOURCES catalog.cc component_map.cc cost_table_job.cc cost_tree_job.cc end_points.cc engine.cc
          fair_queue.cc graph_name.cc graph_writer.cc hierarchy_search.cc holdings.cc
          index_builder.cc indexer.cc line.cc machine_share.cc memory_limit.cc online_search.cc
          path_job.cc path_reply.cc path_search.cc path_table_job.cc plan_cache.cc
          planner_choice.cc planner_pool.cc profile.cc query_check.cc quota.cc scene.cc shelf.cc
          snapshot.cc spatial_check.cc spatial_job.cc stock.cc task_queue.cc navmesh/mesh_ends.cc
          navmesh/mesh_search.cc navmesh/mesh_timed_ground.cc plans/agent_plan.cc plans/course.cc
          plans/crowd.cc plans/kept_state.cc plans/plan_hub.cc plans/plan_job.cc
          plans/plan_memory.cc plans/replan.cc plans/roster.cc plans/scene_changes.cc
          plans/school.cc plans/session.cc plans/stepper.cc stored/fetcher.cc
          stored/fetching_session.cc stored/follower.cc stored/holding.cc stored/janitor.cc
          stored/keeper.cc stored/lineage.cc stored/mirror.cc stored/stored_writer.cc
          toolbox/arena.cc toolbox/cluster_search.cc toolbox/cluster_stock.cc toolbox/itinerary.cc
          toolbox/textbook_search.cc toolbox/timed_ground.cc toolbox/timed_search.cc
          toolbox/timetables.cc toolbox/toolbox.cc toolbox/toolbox_check.cc
  PUBLIC waypost_index waypost_store absl::flat_hash_set Threads::Threads)
