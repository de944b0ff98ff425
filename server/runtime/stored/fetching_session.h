#pragma once

#include <memory>

#include "server/runtime/catalog.h"
#include "server/runtime/plan_session.h"
#include "server/runtime/stored/keeper.h"

namespace waypost {

// Wraps a session so that a plan can start on a graph that has yet to be loaded or to catch up. The
// commands from that start on wait, in order, and at most `max_waiting` of them.
std::unique_ptr<PlanSession> MakeFetchingSession(std::unique_ptr<PlanSession> session,
                                                 Keeper& keeper, const Catalog& catalog,
                                                 size_t max_waiting);

}  // namespace waypost
