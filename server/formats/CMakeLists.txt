find_package(nlohmann_json CONFIG REQUIRED GLOBAL)
find_package(PNG REQUIRED GLOBAL)
find_package(pugixml CONFIG REQUIRED GLOBAL)
find_package(tinyobjloader CONFIG REQUIRED GLOBAL)
find_package(ZLIB REQUIRED)
# Debian ships no CMake package for these.
find_library(WAYPOST_RECAST Recast REQUIRED)
find_library(WAYPOST_DETOUR Detour REQUIRED)

waypost_library(waypost_formats
  PUBLIC waypost_graph waypost_proto
  PRIVATE nlohmann_json::nlohmann_json PNG::PNG pugixml::pugixml tinyobjloader::tinyobjloader
          ZLIB::ZLIB zstd::libzstd_shared ${WAYPOST_RECAST} ${WAYPOST_DETOUR})
