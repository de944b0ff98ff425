// Writes, and builds of indexes, to and from the API's messages.
#pragma once

#include "absl/status/statusor.h"
#include "server/catalog/reports.h"
#include "server/catalog/writes.h"
#include "server/engine/engine.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost {

absl::StatusOr<EditRequest> FromProto(const v1::EditGraphRequest& request);
void ToProto(const EditReport& report, v1::EditGraphResponse* out);
ForkRequest FromProto(const v1::ForkGraphRequest& request);

// Blocks as the engine's builds do.
absl::StatusOr<v1::IndexInfo> BuildAskedIndex(Engine& engine, const v1::BuildIndexRequest& request,
                                              const Engine::KeepWaiting& keep_waiting);

}  // namespace waypost
