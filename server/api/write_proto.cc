#include "server/api/write_proto.h"

#include <string>

#include "common/status_macros.h"
#include "server/api/query_proto.h"
#include "server/api/report_proto.h"
#include "server/formats/messages/edit_proto.h"

namespace waypost {

absl::StatusOr<EditRequest> FromProto(const v1::EditGraphRequest& request) {
  EditRequest edit;
  edit.name = request.name();
  ASSIGN_OR_RETURN(edit.edits, FromProto(request.edits()));
  edit.expected_version = ExpectedVersion(request);
  edit.idempotency_key = request.idempotency_key();
  if (!edit.idempotency_key.empty()) edit.fingerprint = Fingerprint(request.edits());
  return edit;
}

void ToProto(const EditReport& report, v1::EditGraphResponse* out) {
  out->set_version(report.version);
  out->set_already_applied(report.already_applied);
  for (const std::string& warning : report.warnings) out->add_warnings(warning);
}

ForkRequest FromProto(const v1::ForkGraphRequest& request) {
  return {request.name(), request.instance(), ExpectedVersion(request),
          request.expire_after_idle_seconds()};
}

absl::StatusOr<v1::IndexInfo> BuildAskedIndex(Engine& engine, const v1::BuildIndexRequest& request,
                                              const Engine::KeepWaiting& keep_waiting) {
  ASSIGN_OR_RETURN(const Agent agent, FromProto(request.agent()));
  if (request.landmarks() && request.any_angle()) {
    return absl::InvalidArgumentError("set landmarks or any_angle, not both");
  }
  ASSIGN_OR_RETURN(const IndexInfo index,
                   request.any_angle() ? engine.BuildAnyAngle(request.name(), agent, keep_waiting)
                   : request.landmarks()
                       ? engine.BuildLandmarks(request.name(), keep_waiting)
                       : engine.BuildHierarchy(request.name(), agent, keep_waiting));
  v1::IndexInfo out;
  ToProto(index, &out);
  return out;
}

}  // namespace waypost
