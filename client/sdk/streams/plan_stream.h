#pragma once

#include <memory>

#include "client/sdk/connection.h"
#include "waypost/plans.h"

namespace waypost::sdk {

// Plans carried over StreamPlans, which is opened again whenever it ends.
std::unique_ptr<Plans> OpenPlanStream(std::shared_ptr<Connection> connection);

}  // namespace waypost::sdk
