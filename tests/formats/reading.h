// Reads files and shows the result as one line, so that a test can state all of it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/formats/graph_files.h"

namespace waypost::testing {

// Shows all that a graph holds, and leaves out defaults.
//   A grid:            ".#/.1; 0,1 costs 2; 0>3=5; area 1 swamp"  (a digit is a cell's area)
//   A waypoint graph:  "1(0,0,0) 2(3,4,0); 1>2=5 area 1 needs 64"
//   A navmesh:         "z up; (0,0,0)(1,0,0)1(0,1,0) area 2; ..."  (a number between two corners is
//                      the polygon across that side; " branch 3" or " fold 3" follows the outline)
//   Doors:             "; door a shut 0,0+2x1; door b open 1-2"
std::string Show(const Graph& graph);

// The graph, or else the message; any code but INVALID_ARGUMENT comes before that.
std::string Show(const absl::StatusOr<Graph>& result);

// Names the files "a", "b" and so on.
absl::StatusOr<Graph> Load(const std::vector<std::string>& files,
                           const v1::FileOptions& options = {}, const UploadLimits& limits = {});

inline std::string Read(const std::vector<std::string>& files, const v1::FileOptions& options = {},
                        const UploadLimits& limits = {}) {
  return Show(Load(files, options, limits));
}

// The parts of its download, end to end.
std::string Exported(const Graph& graph);

// From protobuf's text format.
v1::Graph Message(const std::string& text);

std::string Gzip(std::string_view bytes);
std::string Utf16(std::u16string_view text, bool big_endian = false);

}  // namespace waypost::testing
