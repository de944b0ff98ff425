#pragma once

// How much work an edit or a query may spend on a local hierarchy that is stale, in the steps of
// Hierarchy::Reweighted. What takes more is left to the background.

#include <cstdint>

#include "server/catalog/versions/indexed_view.h"

namespace waypost {

// A few milliseconds.
inline constexpr uint64_t kWorkDuringEdit = 2'000'000;

// 0 if the edit is not to try. `before` is the agent's view before the edit, or null.
uint64_t WorkDuringEdit(const VersionedView* before, const IndexedView& after);
uint64_t WorkDuringQuery(const IndexedView& indexed);
// Whether a query's repair might well give up.
bool MayOutlastQuery(const IndexedView& indexed);

}  // namespace waypost
