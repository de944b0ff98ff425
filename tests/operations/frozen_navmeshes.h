#pragma once

// The folders from format-1-navmeshes to format-4 each hold a store, its backup, and what the
// server that made them gave for downloads and paths. Users have the like, so those files must
// never be made again.
//
// Release 0.1.0 made the first. "hills" is a baked, tiled, y-up mesh with detail, links, painted
// polygons and doors. "raid" is its instance, whose log was compacted, and "raid/wing" and
// "raid/wing/boss" are instances of instances. "ledge" is z-up, with a polygon of more than 256
// detail points, and one without area under a shut door.
//
// The second is the first once migrated, with three more graphs: "baked" has tiles and edits,
// "ramp" has branches and a welded join, and "later" is an edited instance of "raid/wing".
//
// In the third, "yard" is a baked level with updates and each kind of cut, and "party" its
// instance, which was rebased.
//
// In the fourth, "named" has nodes with names, and in "hexagons" y points down.

#include <filesystem>

#include "tests/support/server/served_test.h"

namespace waypost::testing {

// A folder of tests/operations.
std::filesystem::path Frozen(const std::string& folder);

// The graph downloads as in that folder, where its file has the last part of its name.
void ExpectFrozenDownload(Client& client, const std::string& name, const std::string& folder);
// The server has the graphs of format-1-navmeshes, with their versions, parents and keys.
void ExpectFrozenNavmeshes(Client& client);

}  // namespace waypost::testing
