/* Loads a map with no server, finds a path, and slides along a wall.
 *
 *   cc walk.c $(pkg-config --cflags --libs waypost) -o walk && ./walk harbor.map */

#include <stdio.h>
#include <waypost/waypost.h>

enum { MOST_CORNERS = 64 };

static int Walk(waypost_query* query) {
  const waypost_place start = {{3, 2, 0}, 0};
  const waypost_point goal = {68, 20, 0};
  waypost_corner corners[MOST_CORNERS];
  waypost_path path;
  int code = waypost_find_path(query, &start.position, &goal, corners, MOST_CORNERS, &path);
  if (code != 0) return code;
  if (path.header.outcome != WAYPOST_FOUND) {
    printf("No path\n");
    return 0;
  }
  printf("A path of cost %.1f:", path.cost);
  for (size_t i = 0; i < path.corner_count && i < MOST_CORNERS; ++i) {
    printf(" %g,%g", corners[i].place.position.x, corners[i].place.position.y);
  }

  const waypost_point into_wall = {5, -1, 0};
  waypost_answer step;
  code = waypost_slide(query, &start, &into_wall, &step);
  if (code != 0) return code;
  printf("\nA step into the wall ends at %.1f,%.1f\n", step.place.position.x,
         step.place.position.y);
  return 0;
}

int main(int argc, char** argv) {
  if (argc != 2) {
    fprintf(stderr, "usage: walk MAP\n");
    return 2;
  }
  const char* file = argv[1];
  waypost_mirror* mirror = NULL;
  waypost_query* query = NULL;
  const int failed = waypost_open(NULL, &mirror) || waypost_load(mirror, "map", &file, 1, NULL) ||
                     waypost_query_open(mirror, "map", NULL, &query) || Walk(query);
  if (failed) fprintf(stderr, "walk: %s\n", waypost_last_error());
  waypost_query_close(query);
  waypost_close(mirror);
  return failed;
}
