#include "server/runtime/plans/school.h"

namespace waypost {

bool School::Lend(const Pinned& pinned, absl::FunctionRef<void(Lessons&)> use) {
  const Scene& scene = *pinned.profile->scene();
  const uint64_t shelf_id = pinned.profile->shelf()->id();
  const std::lock_guard lock(mutex_);
  if (shelf_id == shelf_id_ && pinned.snapshot->step() < step_) {
    // An agent that is an edit behind must not teach the others.
    Lessons none;
    use(none);
    return true;
  }
  std::shared_ptr<Lessons> lessons = lessons_.Get();
  const std::optional<Scene::Changes> changes = scene.ChangesSince(scene_id_);
  if (lessons == nullptr || !changes) {
    lessons = std::make_shared<Lessons>();
  } else {
    for (const auto& change : *changes) lessons->Notice(change->delta, scene.view);
  }
  // Out of their slot meanwhile, so that running out of memory leaves nothing half done there.
  lessons_.Drop();
  shelf_id_ = shelf_id;
  step_ = pinned.snapshot->step();
  scene_id_ = scene.id;
  use(*lessons);
  return lessons_.Keep(lessons);
}

std::shared_ptr<School> Schools::Find(const Shelf& shelf, NodeId goal) {
  constexpr size_t kMostSchools = 65536;
  const Key key{shelf.id(), goal};
  const std::lock_guard lock(mutex_);
  if (const auto found = places_.find(key); found != places_.end()) {
    schools_.splice(schools_.begin(), schools_, found->second);
    return schools_.front().second;
  }
  if (schools_.size() == kMostSchools) {
    places_.erase(schools_.back().first);
    schools_.pop_back();
  }
  schools_.emplace_front(key, std::make_shared<School>(memory_));
  places_[key] = schools_.begin();
  return schools_.front().second;
}

}  // namespace waypost
