/* Waypost in the caller's process, for C and for any language that can call C.
 *
 *   waypost_mirror* mirror;
 *   waypost_query* query;
 *   const char* file = "harbor.map";
 *   waypost_open(NULL, &mirror);
 *   waypost_load(mirror, "harbor", &file, 1, NULL);
 *   waypost_query_open(mirror, "harbor", NULL, &query);
 *   waypost_find_path(query, &start, &goal, corners, 64, &path);
 *
 * A function that gives an int gives 0, or else a gRPC status code, and waypost_last_error then has
 * the cause. None throws or aborts. Text is UTF-8. JSON is protobuf's mapping of the message named,
 * whose fields proto/waypost/v1 explains; replies have those names, and 64-bit integers as
 * strings. These structs and functions will not change. */

#ifndef WAYPOST_WAYPOST_H
#define WAYPOST_WAYPOST_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this is C. */

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release, such as "0.1.0". */
const char* waypost_version(void);
/* Of the last call on this thread that failed. It lasts until the next does. */
const char* waypost_last_error(void);

/* ---- Mirrors. Any threads may share one. ---- */

typedef struct waypost_mirror waypost_mirror;

/* Zero it, set `size` to its size, and then what you need. */
typedef struct waypost_options {
  size_t size;
  /* The server to follow, as HOST:PORT. With NULL the mirror stands alone. */
  const char* address;
  /* The graphs to follow: names, or the start of names followed by a star. */
  const char* const* graphs;
  size_t graph_count;
  const char* token;
  /* For TLS. The files are PEM. */
  const char* ca_file;
  const char* certificate_file;
  const char* key_file;
  const char* server_name;
  /* Not 0: use TLS, although none of those is set. */
  int32_t tls;
  /* Not 0: the token may be sent beyond loopback without TLS. */
  int32_t insecure;
  /* Where indexes are kept between runs, and the most memory for one. */
  const char* index_folder;
  uint64_t index_budget_bytes;
} waypost_options;

/* Returns once it has the graphs. `options` may be NULL. */
int waypost_open(const waypost_options* options, waypost_mirror** mirror);
/* No call on it may be under way. Its queries stay usable, and keep it, until they are closed. */
void waypost_close(waypost_mirror* mirror);
/* Gives 0, or the cause for which its replies are stale. */
int waypost_check_connected(waypost_mirror* mirror);
/* Blocks until it has all that the server had when this was called. */
int waypost_catch_up(waypost_mirror* mirror);

/* Creates or replaces a graph from its files, on the server if there is one. `options` is a
 * FileOptions as JSON, or NULL. */
int waypost_load(waypost_mirror* mirror, const char* graph, const char* const* files,
                 size_t file_count, const char* options);

/* These ask with the API's messages, in protobuf's bytes or as JSON. `method` is FindPath,
 * FindPaths, QuerySpace, Steer, FindRoute, GetCostTable, DescribeGraph, ListGraphs, BuildIndex,
 * EditGraph, ForkGraph, DeleteGraph, PutPortal or RemovePortal. Give the reply to waypost_free. */
int waypost_call(waypost_mirror* mirror, const char* method, const void* request,
                 size_t request_size, void** reply, size_t* reply_size);
int waypost_call_json(waypost_mirror* mirror, const char* method, const char* request,
                      char** reply);
void waypost_free(void* reply);

/* ---- Small questions, with plain structs. A query is for one thread at a time. ---- */

typedef struct waypost_query waypost_query;

/* For one graph and one kind of agent. It always asks the version that the mirror has. `options` is
 * a PathQuery as JSON without its graph and ends, or NULL:
 * {"agent": {"radius": 0.5}, "snap_distance": 2}. */
int waypost_query_open(waypost_mirror* mirror, const char* graph, const char* options,
                       waypost_query** query);
void waypost_query_close(waypost_query* query);

typedef struct waypost_point {
  double x, y, z;
} waypost_point;

typedef struct waypost_place {
  waypost_point position;
  /* The polygon that an earlier answer gave for it, which spares a look-up. Any number is safe. */
  uint64_t node;
} waypost_place;

/* As the API's Outcome. */
enum {
  WAYPOST_FOUND = 1,
  WAYPOST_PARTIAL = 2,
  WAYPOST_UNREACHABLE = 3,
  WAYPOST_BUDGET_EXHAUSTED = 4,
  WAYPOST_START_OFF_GRAPH = 5,
  WAYPOST_GOAL_OFF_GRAPH = 6
};

typedef struct waypost_header {
  /* The version of the graph that the answer is right for. */
  uint64_t version;
  int32_t outcome;
  /* Not 0: the mirror has lost the server, which may have a later version. */
  int32_t stale;
} waypost_header;

typedef struct waypost_answer {
  waypost_header header;
  /* The rest is 0 unless the outcome is WAYPOST_FOUND. */
  waypost_place place;
  /* Of the wall, toward the agent, if `blocked` is not 0. */
  waypost_point normal;
  /* From the origin to `place`. */
  double distance;
  int32_t blocked;
} waypost_answer;

/* The nearest place to stand on, within the snap distance if there is one. On a grid it is a cell's
 * centre. */
int waypost_nearest(waypost_query* query, const waypost_point* origin, waypost_answer* answer);
/* The nearest ground straight above or below, and how far that is. */
int waypost_height(waypost_query* query, const waypost_place* origin, waypost_answer* answer);
/* Where a short step ends, if it slides along the walls. It stops a hair short of one. */
int waypost_slide(waypost_query* query, const waypost_place* origin, const waypost_point* target,
                  waypost_answer* answer);
/* The nearest wall as seen from above, at the origin's height, and its distance. If there is none
 * in range, `blocked` is 0, `place` is the origin and `distance` is `max_distance`. */
int waypost_wall_distance(waypost_query* query, const waypost_place* origin, double max_distance,
                          waypost_answer* answer);
/* Where a straight walk ends. On a grid it starts from the centre of the origin's cell. */
int waypost_raycast(waypost_query* query, const waypost_point* origin, const waypost_point* target,
                    waypost_answer* answer);

typedef struct waypost_corner {
  /* Its node is 0 on a grid. */
  waypost_place place;
  /* These three are of the segment that arrives here. */
  uint32_t area;
  uint32_t needs;
  /* Not 0: it is a link, such as a jump, and not a walk. */
  int32_t link;
} waypost_corner;

typedef struct waypost_path {
  waypost_header header;
  double cost;
  /* All that it has. If this is more than the capacity, only the first were written. */
  size_t corner_count;
} waypost_path;

int waypost_find_path(waypost_query* query, const waypost_point* start, const waypost_point* goal,
                      waypost_corner* corners, size_t capacity, waypost_path* path);

/* As the API's CrowdAgent. */
typedef struct waypost_crowd_agent {
  waypost_place place;
  waypost_point velocity;
  double radius;
  double max_speed;
  double stop_distance;
  /* At most 64 points. */
  const waypost_point* route;
  uint32_t route_size;
  uint32_t priority;
} waypost_crowd_agent;

/* As the API's Steering. */
typedef struct waypost_steering {
  waypost_place place;
  waypost_point velocity;
  /* 0, or the code of this agent's own error, which leaves it where it was. waypost_last_error has
   * the cause of the first. */
  int32_t error;
  uint32_t passed;
  int32_t arrived;
  int32_t lost;
} waypost_steering;

/* As in the API's SteerQuery; 0 gives the default of all but the first. */
typedef struct waypost_crowd_settings {
  double time_step;
  double time_horizon;
  double agent_height;
  uint32_t max_neighbours;
} waypost_crowd_settings;

/* Writes one step for each agent. */
int waypost_steer(waypost_query* query, const waypost_crowd_settings* settings,
                  const waypost_crowd_agent* agents, size_t count, waypost_steering* steps,
                  waypost_header* header);

#ifdef __cplusplus
}
#endif

/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif /* WAYPOST_WAYPOST_H */
