waypost_library(waypost_cli_text SOURCES text.cc PUBLIC waypost_sdk absl::str_format absl::strings)
add_subdirectory(picture)

waypost_library(waypost_cli
  SOURCES canvas.cc drawing.cc dynamic_scenario.cc edit_file.cc edit_options.cc field_reader.cc
          file_options.cc files.cc findings.cc graphs.cc json.cc load_report.cc mesh_judge.cc
          path_walker.cc progress.cc query_options.cc reply_text.cc scenario.cc scenario_runner.cc
          table.cc text_lines.cc upload_folders.cc values.cc verdict.cc zones.cc
          axes_check.cc comparison.cc credential_options.cc slow_log.cc toolbox_options.cc trip.cc
          load_charts.cc load_page.cc
  PUBLIC waypost_cli_text waypost_load waypost_picture waypost_sdk absl::cord
  PRIVATE absl::flat_hash_map absl::time Threads::Threads)

find_package(CLI11 CONFIG REQUIRED)
add_executable(waypost
  check_command.cc command_line.cc delete_command.cc describe_command.cc download_command.cc
  edit_command.cc flow_command.cc fork_command.cc index_command.cc list_command.cc load_command.cc
  main.cc path_command.cc replay_command.cc spatial_commands.cc status_command.cc table_command.cc
  tree_command.cc upload_command.cc watch_command.cc
  backup_commands.cc compare_command.cc health_command.cc render_command.cc rerun_command.cc
  walk_command.cc)
target_link_libraries(waypost PRIVATE waypost_cli CLI11::CLI11 waypost_options)
