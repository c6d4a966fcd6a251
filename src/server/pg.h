// This is the first PostgreSQL header of every file outside the core.
//
// The rule that lets C++ and ereport() live together: nothing throws, nothing has a destructor,
// and all memory belongs to a memory context. An error may then jump over any frame. The Makefile
// checks the compiled objects for this.
#pragma once

extern "C" {
#include "postgres.h"

#include "fmgr.h"
#include "nodes/pg_list.h"
}

#include <span>

namespace range3d {

// For a list of pointers, which must not change meanwhile.
template <typename T>
std::span<T*> items_of(const List* list) {
    static_assert(sizeof(ListCell) == sizeof(T*));
    if (list == NIL) return {};
    return {reinterpret_cast<T**>(list->elements), static_cast<size_t>(list->length)};
}

}  // namespace range3d

// Defines a function that SQL can call.
#define RANGE3D_FUNCTION(name)                \
    extern "C" {                              \
    PGDLLEXPORT Datum name(PG_FUNCTION_ARGS); \
    PG_FUNCTION_INFO_V1(name);                \
    }                                         \
    Datum name(PG_FUNCTION_ARGS)
