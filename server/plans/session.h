#pragma once

#include <functional>
#include <memory>

#include "server/plans/plan_session.h"
#include "server/plans/session_state.h"

namespace waypost {

// The caller's side of a session. It checks each command at once and folds it into the agent's
// orders, so commands never pile up. It calls `on_close` as it is destroyed.
std::unique_ptr<PlanSession> MakeSession(std::shared_ptr<SessionState> state,
                                         std::function<void()> on_close);

}  // namespace waypost
