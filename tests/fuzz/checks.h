// What the targets share: how an input stands for an upload, and what must hold of the result.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/formats/graph_files.h"
#include "tests/fuzz/targets.h"

namespace waypost::fuzz {

// Parts the files of one input.
inline constexpr char kNextFile[] = "<next>";
// Ends the name that a file may start with.
inline constexpr char kEndOfName[] = "<name>";

UploadLimits SmallLimits();
// The graph as the API gives it.
std::string Download(const Graph& graph);

bool IsUtf8(std::string_view text);

// A refusal must blame the input, and be safe to log and to send.
Verdict CheckRefusal(const absl::Status& status);

// The input that stands for an upload: a byte that picks its options, and then its files.
std::string UploadInput(const std::vector<std::string>& files, char options = 0);

// A target that uploads its input under small limits. A graph that comes of it must survive a
// download and another upload. Each of `options` is a FileOptions in protobuf's text format, and
// `mend` repairs checksums, which mutations would seldom get right.
Target UploadTarget(std::string name, const std::vector<std::string>& options,
                    std::vector<std::string> seeds, void (*mend)(std::string& file) = nullptr);

// A graph of each kind, with doors and links, as JSON.
std::vector<std::string> ApiGraphs();

// Adds an upload of each of these public files, if WAYPOST_DATA is set.
void AddPublicSeeds(const std::vector<std::string>& paths, std::vector<std::string>& seeds,
                    char options = 0);

}  // namespace waypost::fuzz
