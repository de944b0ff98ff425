// The C interface's functions that take plain structs.

#include <memory>
#include <utility>

#include "library/c/boundary.h"
#include "library/c/plain_query.h"
#include "server/api/options_proto.h"

// NOLINTNEXTLINE(readability-identifier-naming): C knows it by this name.
struct waypost_query : waypost::library::PlainQuery {
  using PlainQuery::PlainQuery;
};

namespace {

// Runs `body` unless one of the pointers is null.
template <typename Body, typename... Pointers>
int IfGiven(Body body, const Pointers*... pointers) {
  return waypost::library::Guarded(
      [&] { return ((pointers != nullptr) && ...) ? body() : waypost::library::NullArgument(); });
}

absl::Status OpenQuery(waypost_mirror& mirror, const char* graph, const char* json,
                       waypost_query*& out) {
  out = nullptr;
  waypost::v1::PathQuery message;
  RETURN_IF_ERROR(waypost::library::ReadJson("options", json, message));
  if (!message.graph().empty() || message.has_start() || message.goals_size() > 0) {
    return absl::InvalidArgumentError("options may have no graph, start or goals");
  }
  waypost::PathQuery options;
  RETURN_IF_ERROR(waypost::ReadOptions(message, options));
  options.graph = graph;
  auto query = std::make_unique<waypost_query>(mirror.shared, std::move(options));
  RETURN_IF_ERROR(query->Refresh());
  out = query.release();
  return absl::OkStatus();
}

}  // namespace

int waypost_query_open(waypost_mirror* mirror, const char* graph, const char* options,
                       waypost_query** query) {
  return IfGiven([&] { return OpenQuery(*mirror, graph, options, *query); }, mirror, graph, query);
}

void waypost_query_close(waypost_query* query) { delete query; }

int waypost_nearest(waypost_query* query, const waypost_point* origin, waypost_answer* answer) {
  return IfGiven([&] { return query->Nearest(*origin, *answer); }, query, origin, answer);
}

int waypost_height(waypost_query* query, const waypost_place* origin, waypost_answer* answer) {
  return IfGiven([&] { return query->Height(*origin, *answer); }, query, origin, answer);
}

int waypost_slide(waypost_query* query, const waypost_place* origin, const waypost_point* target,
                  waypost_answer* answer) {
  return IfGiven([&] { return query->Slide(*origin, *target, *answer); }, query, origin, target,
                 answer);
}

int waypost_wall_distance(waypost_query* query, const waypost_place* origin, double max_distance,
                          waypost_answer* answer) {
  return IfGiven([&] { return query->WallDistance(*origin, max_distance, *answer); }, query, origin,
                 answer);
}

int waypost_raycast(waypost_query* query, const waypost_point* origin, const waypost_point* target,
                    waypost_answer* answer) {
  return IfGiven([&] { return query->Raycast(*origin, *target, *answer); }, query, origin, target,
                 answer);
}

int waypost_find_path(waypost_query* query, const waypost_point* start, const waypost_point* goal,
                      waypost_corner* corners, size_t capacity, waypost_path* path) {
  const auto find = [&] {
    if (corners == nullptr && capacity > 0) return waypost::library::NullArgument();
    return query->FindPath(*start, *goal, {corners, capacity}, *path);
  };
  return IfGiven(find, query, start, goal, path);
}

int waypost_steer(waypost_query* query, const waypost_crowd_settings* settings,
                  const waypost_crowd_agent* agents, size_t count, waypost_steering* steps,
                  waypost_header* header) {
  const auto steer = [&] {
    if (count > 0 && (agents == nullptr || steps == nullptr))
      return waypost::library::NullArgument();
    return query->Steer(*settings, {agents, count}, {steps, count}, *header);
  };
  return IfGiven(steer, query, settings, header);
}
