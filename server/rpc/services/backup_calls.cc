// GraphService's methods for backups.

#include <new>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "common/printable.h"
#include "common/status_macros.h"
#include "server/base/memory_limit.h"
#include "server/rpc/services/blocking_call.h"
#include "server/rpc/services/graph_service.h"
#include "server/rpc/transport/status.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kBackupMessageBytes = size_t{1} << 20;

absl::Status SendBackup(Engine& engine, const GuardedCall& guarded,
                        grpc::ServerWriter<v1::BackUpGraphsResponse>& writer) {
  v1::BackUpGraphsResponse message;
  std::string& data = *message.mutable_data();
  const auto send = [&](std::string_view bytes) {
    while (data.size() + bytes.size() >= kBackupMessageBytes) {
      const size_t room = kBackupMessageBytes - data.size();
      data += bytes.substr(0, room);
      bytes.remove_prefix(room);
      RETURN_IF_ERROR(guarded.grant().CheckCurrent());
      if (!writer.Write(message)) return CallerGone();
      data.clear();
    }
    data += bytes;
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(const BackupReport report, engine.BackUp(send));
  message.set_graph_count(report.graph_count);
  for (const std::string& name : report.damaged) message.add_damaged(Printable(name, 256));
  return writer.Write(message) ? absl::OkStatus() : CallerGone();
}

// A stream that breaks looks like one that ends, but a backup says where its own end is.
absl::StatusOr<uint64_t> ReceiveBackup(Engine& engine, const GuardedCall& guarded,
                                       uint64_t max_bytes,
                                       grpc::ServerReader<v1::RestoreGraphsRequest>& reader) try {
  std::string backup;
  bool replace = false;
  for (v1::RestoreGraphsRequest message; reader.Read(&message);) {
    if (backup.size() + message.data().size() > max_bytes) {
      return absl::ResourceExhaustedError(absl::StrCat("the backup passes the server's limit of ",
                                                       max_bytes,
                                                       " bytes; raise --max-restore-bytes"));
    }
    RETURN_IF_ERROR(CheckMemory());
    replace |= message.replace();
    backup += message.data();
  }
  RETURN_IF_ERROR(guarded.grant().CheckCurrent());
  return engine.Restore(backup, replace);
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("the server has too little memory for this backup");
}

}  // namespace

grpc::Status GraphService::BackUpGraphs(grpc::ServerContext* context,
                                        const v1::BackUpGraphsRequest* request,
                                        grpc::ServerWriter<v1::BackUpGraphsResponse>* writer) {
  return ServeBlocking(guard_, __func__, context, request,
                       [&](GuardedCall& guarded) { return SendBackup(engine_, guarded, *writer); });
}

grpc::Status GraphService::RestoreGraphs(grpc::ServerContext* context,
                                         grpc::ServerReader<v1::RestoreGraphsRequest>* reader,
                                         v1::RestoreGraphsResponse* reply) {
  const v1::RestoreGraphsRequest unread;
  return ServeBlocking(
      guard_, __func__, context, &unread, [&](GuardedCall& guarded) -> absl::Status {
        ASSIGN_OR_RETURN(const uint64_t count,
                         ReceiveBackup(engine_, guarded, options_.max_restore_bytes, *reader));
        spdlog::info("restored {} graphs for {}", count, guarded.who());
        reply->set_graph_count(count);
        return absl::OkStatus();
      });
}

}  // namespace waypost
