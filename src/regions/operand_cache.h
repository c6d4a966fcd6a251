// An operand cache keeps what was prepared from the operand of one scan key, such as a polygon's
// figure, for the key's next search. All caches that hold the same operand share that. So it is
// prepared once for the planner, every partition and every rescan.
#pragma once

#include "server/pg.h"

namespace range3d {

class OperandCache {
public:
    // Is given a value that is not toasted, which its result must not point into.
    using Prepare = const void* (*)(Datum value, Oid type);

    // It must stay where it is, in the current memory context, and lets go when that is reset.
    OperandCache() = default;
    OperandCache(const OperandCache&) = delete;

    // For a varlena. The result lasts until the next call, or until the current memory context is
    // reset. If the operand `is_fixed`, every call must give the same.
    const void* get(Datum operand, Oid type, bool is_fixed, Prepare prepare);

private:
    struct Shared;

    static Shared* find(const varlena* operand, Prepare prepare);
    static Shared* add(varlena* operand, Oid type, Prepare prepare);
    void hold(Shared* shared);

    static inline Shared* all_held_ = nullptr;  // a list

    MemoryContext owner_ = CurrentMemoryContext;
    MemoryContextCallback on_reset_ = {};
    Shared* held_ = nullptr;
};

}  // namespace range3d
