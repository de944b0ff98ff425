#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "server/access/grant.h"

namespace waypost {

// What a call has one of while it lasts, each under a limit.
enum class Slot : uint8_t { kNone, kCallThread, kStream, kUpload };

// Who may call an RPC, and what a call costs.
struct RpcRule {
  std::string_view method;
  Need need = Need::kWriteAll;
  Slot slot = Slot::kCallThread;
  // It is refused while the server is at its memory limit.
  bool takes_memory = false;
  // The fields of the request that name graphs, which ServeBlocking checks. Other handlers check
  // each name or prefix as they come to it.
  std::array<const char*, 2> graph_fields = {};
};

// An RPC that is not here is refused to everyone.
inline constexpr auto kRpcRules = std::to_array<RpcRule>({
    {"UploadGraph", Need::kWrite, Slot::kUpload, true},
    {"UploadGraphWithProgress", Need::kWrite, Slot::kUpload, true},
    {"EditGraph", Need::kWrite, Slot::kCallThread, true, {"name"}},
    {"ForkGraph", Need::kWrite, Slot::kCallThread, true, {"name", "instance"}},
    {"RebaseGraph", Need::kWrite, Slot::kCallThread, true, {"name"}},
    {"DeleteGraph", Need::kWrite, Slot::kCallThread, false, {"name"}},
    {"WatchGraphs", Need::kRead, Slot::kStream, true},
    {"DownloadGraph", Need::kRead, Slot::kCallThread, false, {"name"}},
    {"ListGraphs", Need::kRead, Slot::kCallThread, false},
    {"DescribeGraph", Need::kRead, Slot::kCallThread, false, {"name"}},
    // Queries start the indexes that they lack, so this gives a reader nothing more.
    {"BuildIndex", Need::kRead, Slot::kCallThread, true, {"name"}},
    {"DescribeServer", Need::kRead, Slot::kCallThread, false},
    // A backup spans every graph, and an instance in it holds its parent's content.
    {"BackUpGraphs", Need::kReadAll, Slot::kCallThread, false},
    {"RestoreGraphs", Need::kWriteAll, Slot::kUpload, true},
    {"PutPortal", Need::kWrite, Slot::kCallThread, true},
    {"RemovePortal", Need::kWrite, Slot::kCallThread, false},
    {"ListPortals", Need::kRead, Slot::kCallThread, false},
    {"PullGraph", Need::kRead, Slot::kCallThread, false, {"name"}},

    {"FindPath", Need::kRead, Slot::kNone, false},
    {"FindPaths", Need::kRead, Slot::kNone, false},
    {"QuerySpace", Need::kRead, Slot::kNone, false},
    {"StreamPaths", Need::kRead, Slot::kStream, true},
    {"GetCostTree", Need::kRead, Slot::kCallThread, true, {"graph"}},
    {"GetCostTable", Need::kRead, Slot::kCallThread, false, {"graph"}},
    {"GetComponents", Need::kRead, Slot::kCallThread, true, {"graph"}},
    {"Steer", Need::kRead, Slot::kCallThread, false, {"graph"}},
    {"FindRoute", Need::kRead, Slot::kCallThread, false},

    {"StreamPlans", Need::kRead, Slot::kStream, true},
    {"GetFlowField", Need::kRead, Slot::kCallThread, true, {"graph"}},
});

}  // namespace waypost
