#pragma once

#include <memory>

#include "server/catalog/catalog.h"
#include "server/plans/plan_session.h"
#include "server/replication/replicator.h"

namespace waypost {

// Wraps a session so that a plan can start on a graph that has yet to be loaded or to catch up. The
// commands from that start on wait, in order, and at most `max_waiting` of them.
std::unique_ptr<PlanSession> MakeFetchingSession(std::unique_ptr<PlanSession> session,
                                                 Replicator& replicator, const Catalog& catalog,
                                                 size_t max_waiting);

}  // namespace waypost
