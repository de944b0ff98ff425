#pragma once

// The planners of a navmesh. These are what path_search.h asks of each kind.

#include <memory>
#include <optional>

#include "server/graph/navmesh/mesh_path.h"
#include "server/planners/path_search.h"

namespace waypost {

std::unique_ptr<PathSearch> MakeSearchOn(const MeshView& view, const Problem& problem,
                                         const Method& method, SearchStyle style);
SearchResult RefineOn(const MeshView& view, const Problem& problem, const Method& method,
                      SearchResult result, Scratch& scratch, uint64_t& expanded);
bool ProvesNoPathOn(const MeshView& view, const EndPoints& ends, const Method& method);

// The path, if a straight line, a small search or the index can tell it without a pause.
std::optional<SearchResult> FindQuickly(const MeshView& view, const Problem& problem,
                                        const Method& method, Scratch& scratch, uint64_t& expanded);

// The part of a reply that DescribeResult leaves to each kind.
double DescribePath(const MeshView& view, const PathQuery& query, const EndPoints& ends,
                    const SearchResult& result, PathReply& reply, std::vector<MeshLeg>* legs);

// The points of a result that has a path, as far as the goal's range.
MeshPath ShapeResult(const MeshView& view, const EndPoints& ends, const SearchResult& result,
                     MeshPathOptions options = {}, std::vector<MeshLeg>* legs = nullptr);

}  // namespace waypost
