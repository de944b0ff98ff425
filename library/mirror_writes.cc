// Mirror's writes: to its server, or else to its own engine.

#include <utility>

#include "client/sdk/graph_parts.h"
#include "client/sdk/upload_files.h"
#include "library/follower.h"
#include "library/mirror_parts.h"
#include "server/api/portal_proto.h"
#include "server/api/report_proto.h"
#include "server/api/upload.h"
#include "server/api/write_proto.h"
#include "server/catalog/portal_table.h"
#include "waypost/mirror.h"

namespace waypost {
namespace {

// The write stands even if it cannot be fetched back, so that is no error.
template <typename Result>
Result ThenPull(library::MirrorParts& parts, const std::string& graph, Result result) {
  library::Follower& follower = *parts.follower();
  if (!result.ok() || !follower.Follows(graph)) return result;
  if (const absl::Status pulled = follower.Pull(graph); !pulled.ok())
    follower.PullLater(graph, pulled);
  return result;
}

absl::Status ThenPullPortals(library::MirrorParts& parts, absl::Status result) {
  // The next heartbeat mends a failure, or reports it.
  if (result.ok()) parts.follower()->PullPortals().IgnoreError();
  return result;
}

absl::StatusOr<v1::GraphInfo> UploadHere(Engine& engine, const std::string& name,
                                         const UploadOptions& options, uint64_t total_bytes,
                                         absl::FunctionRef<absl::Status(sdk::UploadSink)> produce) {
  Upload upload({});
  absl::Status added = upload.Add(sdk::FirstMessage(name, options));
  RETURN_IF_ERROR(added);
  uint64_t bytes = 0;
  RETURN_IF_ERROR(produce([&](const v1::UploadGraphRequest& message, uint64_t content_bytes) {
    added = upload.Add(message);
    if (options.progress) options.progress(bytes += content_bytes, total_bytes);
    return added.ok();
  }));
  RETURN_IF_ERROR(added);
  const auto on_baked = [&](uint64_t done, uint64_t total) {
    if (options.bake_progress) options.bake_progress(done, total);
    return absl::OkStatus();
  };
  return upload.Install(
      engine, on_baked, [] { return absl::OkStatus(); }, "");
}

}  // namespace

absl::StatusOr<v1::GraphInfo> Mirror::UploadGraph(const std::string& name, const v1::Graph& graph,
                                                  const UploadOptions& options) {
  if (Client* client = parts_->client())
    return ThenPull(*parts_, name, client->UploadGraph(name, graph, options));
  const sdk::GraphParts parts(graph);
  return UploadHere(parts_->engine(), name, options, parts.total_bytes(),
                    [&](sdk::UploadSink sink) {
                      parts.Send(sink);
                      return absl::OkStatus();
                    });
}

absl::StatusOr<v1::GraphInfo> Mirror::UploadFiles(const std::string& name,
                                                  const std::vector<std::filesystem::path>& files,
                                                  const UploadOptions& options) {
  if (Client* client = parts_->client())
    return ThenPull(*parts_, name, client->UploadFiles(name, files, options));
  ASSIGN_OR_RETURN(const uint64_t total_bytes, sdk::MeasureFiles(files));
  return UploadHere(parts_->engine(), name, options, total_bytes,
                    [&](sdk::UploadSink sink) { return sdk::SendFiles(files, sink); });
}

absl::StatusOr<v1::EditGraphResponse> Mirror::Edit(const std::string& name,
                                                   std::vector<v1::Edit> changes,
                                                   const EditOptions& options) {
  if (Client* client = parts_->client())
    return ThenPull(*parts_, name, client->Edit(name, std::move(changes), options));
  v1::EditGraphRequest request;
  request.set_name(name);
  for (v1::Edit& change : changes) *request.add_edits() = std::move(change);
  request.set_idempotency_key(options.idempotency_key);
  ASSIGN_OR_RETURN(EditRequest edit, FromProto(request));
  edit.expected_version = options.expected_version;
  ASSIGN_OR_RETURN(const EditReport report, parts_->engine().Edit(edit));
  v1::EditGraphResponse response;
  ToProto(report, &response);
  return response;
}

absl::StatusOr<v1::GraphInfo> Mirror::Fork(const std::string& name, const std::string& instance,
                                           const ForkOptions& options) {
  if (Client* client = parts_->client())
    return ThenPull(*parts_, instance, client->Fork(name, instance, options));
  ASSIGN_OR_RETURN(const GraphInfo info,
                   parts_->engine().Fork({name, instance, options.expected_version,
                                          options.expire_after_idle.count()}));
  v1::GraphInfo message;
  ToProto(info, "", &message);
  return message;
}

absl::Status Mirror::DeleteGraph(const std::string& name,
                                 std::optional<uint64_t> expected_version) {
  if (Client* client = parts_->client())
    return ThenPull(*parts_, name, client->DeleteGraph(name, expected_version));
  return parts_->engine().Delete(name, expected_version);
}

absl::Status Mirror::PutPortal(v1::Portal portal) {
  if (Client* client = parts_->client())
    return ThenPullPortals(*parts_, client->PutPortal(std::move(portal)));
  ASSIGN_OR_RETURN(Portal read, FromProto(portal));
  return parts_->engine().PutPortal(portal.name(), std::move(read)).status();
}

absl::Status Mirror::RemovePortal(const std::string& name) {
  if (Client* client = parts_->client())
    return ThenPullPortals(*parts_, client->RemovePortal(name));
  return parts_->engine().portals().Remove(name, "").status();
}

}  // namespace waypost
