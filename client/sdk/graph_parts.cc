#include "client/sdk/graph_parts.h"

#include <google/protobuf/util/field_mask_util.h>

namespace waypost::sdk {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::util::FieldMaskUtil;

// The most that a tag and a length add to an item of a list.
constexpr size_t kItemOverhead = 5;

std::vector<const FieldDescriptor*> FieldsSet(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

void CopyField(const Message& from, const FieldDescriptor& field, Message& to) {
  google::protobuf::FieldMask mask;
  mask.add_paths(field.name());
  FieldMaskUtil::MergeMessageTo(from, mask, {}, &to);
}

// Calls `visit(item, bytes)` until it returns false, and says whether it never did.
template <typename Visit>
bool ForEachItem(const Message& owner, const FieldDescriptor* list, Visit visit) {
  const google::protobuf::Reflection& reflection = *owner.GetReflection();
  const int size = reflection.FieldSize(owner, list);
  for (int i = 0; i < size; ++i) {
    const Message& item = reflection.GetRepeatedMessage(owner, list, i);
    if (!visit(item, item.ByteSizeLong() + kItemOverhead)) return false;
  }
  return true;
}

}  // namespace

GraphParts::GraphParts(const v1::Graph& graph) {
  for (const Field* field : FieldsSet(graph)) {
    if (field->number() == graph.kind_case()) {
      kind_field_ = field;
    } else {
      CopyField(graph, *field, head_);
    }
  }
  if (kind_field_ == nullptr) return;

  kind_ = &v1::Graph::GetReflection()->GetMessage(graph, kind_field_);
  Message& head_kind = *v1::Graph::GetReflection()->MutableMessage(&head_, kind_field_);
  for (const Field* field : FieldsSet(*kind_)) {
    if (!field->is_repeated() || field->message_type() == nullptr) {
      CopyField(*kind_, *field, head_kind);
      continue;
    }
    lists_.push_back(field);
    ForEachItem(*kind_, field, [this](const Message& /*item*/, size_t bytes) {
      total_bytes_ += bytes;
      return true;
    });
  }
}

void GraphParts::Send(UploadSink sink) const {
  v1::UploadGraphRequest request;
  v1::Graph& part = *request.mutable_part();
  part = head_;
  size_t part_bytes = 0;
  for (const Field* list : lists_) {
    const bool open = ForEachItem(*kind_, list, [&](const Message& item, size_t bytes) {
      if (part_bytes > 0 && part_bytes + bytes > kMessageBytes) {
        if (!sink(request, part_bytes)) return false;
        part.Clear();
        part_bytes = 0;
      }
      Message* kind = v1::Graph::GetReflection()->MutableMessage(&part, kind_field_);
      kind->GetReflection()->AddMessage(kind, list)->CopyFrom(item);
      part_bytes += bytes;
      return true;
    });
    if (!open) return;
  }
  sink(request, part_bytes);
}

}  // namespace waypost::sdk
