#pragma once

#include <cstdint>
#include <memory>

#include "server/index/components.h"
#include "server/index/hierarchy.h"
#include "server/index/landmarks.h"
#include "server/runtime/reports.h"
#include "server/runtime/scene.h"

namespace waypost {

// An index, and the scene that it is exact for.
template <typename Index>
struct Built {
  std::shared_ptr<const Scene> scene;
  // Null while it is first being built, or if it does not fit.
  std::shared_ptr<const Index> index;
  IndexInfo info;
  // The step of the line that it was built at, or last found exact for.
  uint64_t step = 0;
};

// The latest indexes for one kind of agent. Each may be for another version. Immutable once shared.
struct Stock {
  uint64_t id = 0;
  Built<Components> components;
  Built<Hierarchy> hierarchy;
  Built<Landmarks> landmarks;
  // Counts an instance's own indexes against their budget for as long as it lives.
  std::shared_ptr<void> charge;
};

// What a stock can do for one scene.
class Indexes {
 public:
  // The part that takes time to work out.
  struct Fit {
    Fit(const Stock& stock, const Scene& scene);

    uint64_t stock_id;
    bool components_hold = false;
    bool landmarks_hold = false;
    Delta since_hierarchy;
  };

  Indexes() = default;
  Indexes(std::shared_ptr<const Stock> stock, std::shared_ptr<const Fit> fit)
      : stock_(std::move(stock)), fit_(std::move(fit)) {}

  const Stock& stock() const { return *stock_; }

  // Different labels prove that there is no path. The agent can stand on `node`.
  uint32_t component(NodeId node) const {
    return fit_->components_hold ? stock_->components.index->label(node) : 0;
  }
  // Null unless they never overestimate in this scene.
  const Landmarks* landmarks() const {
    return fit_->landmarks_hold ? stock_->landmarks.index.get() : nullptr;
  }
  // May be null, and is exact for this scene only if nothing has changed since.
  const Hierarchy* hierarchy() const { return stock_->hierarchy.index.get(); }
  const Delta& since_hierarchy() const { return fit_->since_hierarchy; }
  IndexInfo hierarchy_info() const;

 private:
  std::shared_ptr<const Stock> stock_;
  std::shared_ptr<const Fit> fit_;
};

}  // namespace waypost
