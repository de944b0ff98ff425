waypost_library(waypost_runtime
  SOURCES catalog.cc cost_table_job.cc cost_tree_job.cc end_points.cc engine.cc graph_name.cc
          graph_writer.cc hierarchy_search.cc index_builder.cc indexer.cc line.cc online_search.cc
          path_job.cc path_search.cc plan_cache.cc planner_choice.cc planner_pool.cc profile.cc
          query_check.cc scene.cc shelf.cc snapshot.cc stock.cc task_queue.cc
          component_map.cc mesh_search.cc path_reply.cc
          fair_queue.cc holdings.cc machine_share.cc memory_limit.cc quota.cc
          spatial_check.cc spatial_job.cc
          plans/agent_plan.cc plans/course.cc plans/crowd.cc plans/kept_state.cc plans/plan_hub.cc
          plans/plan_job.cc plans/plan_memory.cc plans/replan.cc plans/roster.cc
          plans/scene_changes.cc plans/school.cc plans/session.cc plans/stepper.cc
          toolbox/arena.cc toolbox/cluster_search.cc toolbox/cluster_stock.cc toolbox/itinerary.cc
          toolbox/textbook_search.cc toolbox/timed_search.cc toolbox/timetables.cc
          toolbox/toolbox.cc toolbox/toolbox_check.cc
          stored/fetcher.cc stored/fetching_session.cc stored/follower.cc stored/holding.cc
          stored/janitor.cc stored/keeper.cc stored/lineage.cc stored/mirror.cc
          stored/stored_writer.cc
  PUBLIC waypost_index waypost_store absl::flat_hash_set Threads::Threads)
