#include "storage/local_claim.h"

namespace range3d {
namespace {

dlist_head claims = DLIST_STATIC_INIT(claims);

}  // namespace

LocalClaim::LocalClaim(Relation index) : index_(RelationGetRelid(index)) {
    on_reset_.func = [](void* link) { dlist_delete(static_cast<dlist_node*>(link)); };
    on_reset_.arg = &link_;
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &on_reset_);
    dlist_push_head(&claims, &link_);
}

void LocalClaim::claim(std::span<const RunSlot> runs) {
    runs_.clear();
    for (const RunSlot& slot : runs) runs_.push_back(slot.id);
}

bool LocalClaim::exists(Relation index, RunId run) {
    for (const dlist_node* link = claims.head.next; link != &claims.head; link = link->next) {
        const auto& claim = *reinterpret_cast<const LocalClaim*>(link);
        if (claim.index_ == RelationGetRelid(index) &&
            std::find(claim.runs_.begin(), claim.runs_.end(), run) != claim.runs_.end()) {
            return true;
        }
    }
    return false;
}

}  // namespace range3d
