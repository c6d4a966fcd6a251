#include "regions/operand_cache.h"

#include <utility>

#include "core/base/vec.h"
#include "server/compat.h"
#include "server/test_point.h"

extern "C" {
#include "access/detoast.h"
#include "utils/datum.h"
#include "utils/memutils.h"
}

namespace range3d {
namespace {

// Preparing so little takes no longer than keeping it.
constexpr Size kMaxUnkeptBytes = 512;

}  // namespace

// Lives in a memory context of its own, as its holders may go in any order.
struct OperandCache::Shared {
    Shared* next;
    int holders;

    // As it was given. A pointer to toasted data stands for that: it is not used for other data
    // while a snapshot can see it.
    const varlena* operand;
    Prepare prepare;
    const void* prepared;
};

OperandCache::Shared* OperandCache::find(const varlena* operand, Prepare prepare) {
    const Size bytes = VARSIZE_ANY(operand);
    for (Shared* shared = all_held_; shared != nullptr; shared = shared->next) {
        if (shared->prepare == prepare && VARSIZE_ANY(shared->operand) == bytes &&
            memcmp(shared->operand, operand, bytes) == 0)
            return shared;
    }
    return nullptr;
}

OperandCache::Shared* OperandCache::add(varlena* operand, Oid type, Prepare prepare) {
    varlena* value = pg_detoast_datum_packed(operand);
    // Until it is complete, an error frees it with the caller's memory.
    MemoryContext memory = AllocSetContextCreateInternal(CurrentMemoryContext, "range3d operand",
                                                         ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(memory);
    RANGE3D_TEST_POINT("operand-preparing");
    const Datum copy = datumCopy(PointerGetDatum(operand), false, -1);
    auto* shared =
        make<Shared>(Shared{nullptr, 0, reinterpret_cast<varlena*>(DatumGetPointer(copy)), prepare,
                            prepare(PointerGetDatum(value), type)});
    MemoryContextSwitchTo(caller);
    if (value != operand) pfree(value);
    MemoryContextSetParent(memory, TopMemoryContext);
    shared->next = std::exchange(all_held_, shared);
    return shared;
}

void OperandCache::hold(Shared* shared) {
    if (shared != nullptr) shared->holders++;
    if (held_ != nullptr && --held_->holders == 0) {
        Shared** link = &all_held_;
        while (*link != held_) link = &(*link)->next;
        *link = held_->next;
        MemoryContextDelete(GetMemoryChunkContext(held_));
    }
    held_ = shared;
}

const void* OperandCache::get(Datum operand, Oid type, bool is_fixed, Prepare prepare) {
    if (is_fixed && held_ != nullptr && held_->prepare == prepare) return held_->prepared;
    auto* given = reinterpret_cast<varlena*>(DatumGetPointer(operand));
    // A pointer to memory says nothing of what is there.
    if (VARATT_IS_EXTERNAL(given) && !VARATT_IS_EXTERNAL_ONDISK(given))
        given = detoast_external_attr(given);
    if (toast_raw_datum_size(PointerGetDatum(given)) <= kMaxUnkeptBytes)
        return prepare(PointerGetDatum(pg_detoast_datum_packed(given)), type);

    if (on_reset_.func == nullptr) {
        on_reset_.func = [](void* cache) { static_cast<OperandCache*>(cache)->hold(nullptr); };
        on_reset_.arg = this;
        MemoryContextRegisterResetCallback(owner_, &on_reset_);
    }
    Shared* found = find(given, prepare);
    hold(found != nullptr ? found : add(given, type, prepare));
    return held_->prepared;
}

}  // namespace range3d
