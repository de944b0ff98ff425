find_package(Iconv REQUIRED)
find_package(tinyobjloader CONFIG REQUIRED GLOBAL)
find_package(ZLIB REQUIRED)
# Debian ships no CMake package for these.
find_library(WAYPOST_RECAST Recast REQUIRED)
find_library(WAYPOST_DETOUR Detour REQUIRED)

waypost_library(waypost_formats
  SOURCES api_binary.cc api_json.cc assemblers.cc cell_legend.cc csv.cc csv_header.cc csv_rows.cc
          csv_values.cc dimacs.cc edit_proto.cc encoding.cc errors.cc format_table.cc
          graph_export.cc graph_files.cc graph_proto.cc gzip.cc moving_ai.cc text.cc
          navmesh/bake_plan.cc navmesh/detour_set.cc navmesh/detour_tile.cc navmesh/ear_clipping.cc
          navmesh/join_listing.cc navmesh/mesh_assembler.cc navmesh/mmo_tiles.cc
          navmesh/obj_level.cc navmesh/obj_parser.cc navmesh/polyanya.cc navmesh/tile_baker.cc
          navmesh/tile_borders.cc navmesh/tile_stitcher.cc
  PUBLIC waypost_graph waypost_proto
  PRIVATE Iconv::Iconv tinyobjloader::tinyobjloader ZLIB::ZLIB ${WAYPOST_RECAST} ${WAYPOST_DETOUR})

add_subdirectory(tiled)
