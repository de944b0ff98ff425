#pragma once

// PathOptions from the API's messages.

#include <type_traits>

#include "absl/status/statusor.h"
#include "common/status_macros.h"
#include "server/api/field_readers.h"
#include "server/planners/path_options.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {

absl::StatusOr<Agent> FromProto(const v1::Agent& agent);

// There is a ReadOption for each type of option. Errors name the field.
template <typename Value, typename Option>
requires std::is_scalar_v<Value> absl::Status ReadOption(const char* field, Value value,
                                                         Option& out) {
  if constexpr (std::is_enum_v<Value>) {
    if (value == 0) return absl::OkStatus();
    return ReadEnum(field, value, google::protobuf::GetEnumDescriptor<Value>()->value_count() - 1,
                    out);
  } else {
    out = value;
    return absl::OkStatus();
  }
}
absl::Status ReadOption(const char* field, const v1::Agent& agent, Agent& out);
absl::Status ReadOption(const char* field,
                        const google::protobuf::RepeatedPtrField<v1::Zone>& zones,
                        std::vector<Zone>& out);
absl::Status ReadOption(const char* field,
                        const google::protobuf::RepeatedPtrField<std::string>& names,
                        std::vector<std::string>& out);
absl::Status ReadOption(const char* field, const v1::ClusterOptions& options,
                        std::optional<ClusterOptions>& out);
absl::Status ReadOption(const char* field, const v1::RealTimeOptions& options,
                        std::optional<RealTimeOptions>& out);
absl::Status ReadOption(const char* field, const v1::Timing& timing,
                        std::shared_ptr<const Timing>& out);

// Reads the name of the graph, and each of the PathOptions for which the message has a field.
template <typename Message, typename Query>
absl::Status ReadOptions(const Message& message, Query& out) {
  out.graph = message.graph();
#define WAYPOST_READ(type, name, caching)                                                   \
  if constexpr (requires { message.has_##name(); }) {                                       \
    if (message.has_##name()) RETURN_IF_ERROR(ReadOption(#name, message.name(), out.name)); \
  } else if constexpr (requires { message.name(); }) {                                      \
    RETURN_IF_ERROR(ReadOption(#name, message.name(), out.name));                           \
  }
  WAYPOST_PATH_OPTIONS(WAYPOST_READ)
#undef WAYPOST_READ
  return absl::OkStatus();
}

}  // namespace waypost
