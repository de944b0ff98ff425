#pragma once

#include <memory>
#include <utility>

namespace waypost {

// The tag of one step of a call on a completion queue. It keeps its call alive while the step is
// pending, so a call ends when no step and no search refers to it. Reusable once complete.
class Operation {
 public:
  // Returns the tag to give to gRPC. `Handler` is a method of `Call` that takes the event's `ok`.
  template <auto Handler, typename Call>
  void* Start(std::shared_ptr<Call> call) {
    call_ = std::move(call);
    handle_ = [](void* target, bool ok) { (static_cast<Call*>(target)->*Handler)(ok); };
    return this;
  }

  // For a step that gRPC will never complete.
  void Abandon() { call_.reset(); }

  static void Complete(void* tag, bool ok) {
    auto& operation = *static_cast<Operation*>(tag);
    const std::shared_ptr<void> call = std::move(operation.call_);
    operation.handle_(call.get(), ok);
  }

 private:
  std::shared_ptr<void> call_;
  void (*handle_)(void* call, bool ok) = nullptr;
};

}  // namespace waypost
