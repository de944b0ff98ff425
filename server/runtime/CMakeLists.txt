waypost_library(waypost_runtime
  SOURCES catalog.cc cost_table_job.cc cost_tree_job.cc end_points.cc engine.cc graph_name.cc
          hierarchy_search.cc indexer.cc online_search.cc path_job.cc plan_cache.cc
          planner_choice.cc planner_pool.cc query_check.cc snapshot.cc task_queue.cc
  PUBLIC waypost_index absl::flat_hash_set Threads::Threads)
