#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "server/base/clock.h"
#include "server/catalog/reports.h"
#include "server/catalog/versions/versioned_view.h"
#include "server/index/components.h"
#include "server/index/hierarchy.h"
#include "server/index/landmarks.h"
#include "server/index/visibility/any_angle_index.h"

namespace waypost {

// What was so when a build ran out of memory.
struct MemoryShortage {
  uint64_t resident_bytes = 0;
  // From then on it is worth another try even if the server has freed nothing.
  Clock::time_point retry_at;
};

// An index, and the view that it is exact for.
template <typename Index>
struct Built {
  std::shared_ptr<const VersionedView> versioned;
  // Null while it is first being built, or if it does not fit.
  std::shared_ptr<const Index> index;
  IndexInfo info;
  // The step of the history that it was built at, or last found exact for.
  uint64_t step = 0;
  // Set if it was refused for want of memory, and not for its own size.
  std::optional<MemoryShortage> shortage = {};
  // An instance built it, so its repairs share nothing with the upload's.
  bool built_by_instance = false;
};

// The latest indexes for one kind of agent. Each may be for another version. Immutable once shared.
struct IndexSet {
  uint64_t id = 0;
  Built<Components> components;
  Built<Hierarchy> hierarchy;
  Built<Landmarks> landmarks;
  Built<AnyAngleIndex> any_angle;
  // Counts an instance's own indexes against their budget for as long as it lives.
  std::shared_ptr<void> charge;
};

// What a index set can do for one view.
class Indexes {
 public:
  // The part that takes time to work out.
  struct Fit {
    Fit(const IndexSet& index_set, const VersionedView& versioned);

    uint64_t index_set_id;
    bool components_hold = false;
    bool landmarks_hold = false;
    bool any_angle_holds = false;
    Delta since_hierarchy;
  };

  Indexes() = default;
  Indexes(std::shared_ptr<const IndexSet> index_set, std::shared_ptr<const Fit> fit)
      : index_set_(std::move(index_set)), fit_(std::move(fit)) {}

  const IndexSet& index_set() const { return *index_set_; }

  // Different labels prove that there is no path. The agent can stand on `node`.
  uint32_t component(NodeId node) const {
    return fit_->components_hold ? index_set_->components.index->label(node) : 0;
  }
  // Null unless they never overestimate in this view.
  const Landmarks* landmarks() const {
    return fit_->landmarks_hold ? index_set_->landmarks.index.get() : nullptr;
  }
  // Null unless it is exact for this view.
  const AnyAngleIndex* any_angle() const {
    return fit_->any_angle_holds ? index_set_->any_angle.index.get() : nullptr;
  }
  // May be null, and is exact for this view only if nothing has changed since.
  const Hierarchy* hierarchy() const { return index_set_->hierarchy.index.get(); }
  const Delta& since_hierarchy() const { return fit_->since_hierarchy; }
  IndexInfo hierarchy_info() const;

 private:
  std::shared_ptr<const IndexSet> index_set_;
  std::shared_ptr<const Fit> fit_;
};

}  // namespace waypost
