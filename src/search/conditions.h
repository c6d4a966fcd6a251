// A scan's keys become the core's queries: one part, or one for each form if a column has them.
#pragma once

#include "classes/columns.h"
#include "core/shapes/intersection.h"

extern "C" {
#include "access/skey.h"
#include "miscadmin.h"
#include "utils/array.h"
}

namespace range3d {

// What the conditions select among the entries of one form.
struct Part {
    Form form = Form::kPoint;
    Query query;
    Intersection* lists = nullptr;  // of those with ANY, and the other shapes
};

class Conditions {
public:
    // There is a cache for each key.
    Conditions(const Columns& columns, std::span<ScanKeyData> keys, OperandCache* caches);

    // None is empty, and no entry is in two.
    std::span<const Part> parts() const { return {parts_, count_}; }

    // Whether the parts may hold many times more points than match.
    bool are_rough() const { return are_rough_; }

private:
    void add_key(const Column& column, ScanKeyData& key, OperandCache& cache);
    void add_array_key(const Column& column, ScanKeyData& key);
    void add_filter(const Column& column, ScanKeyData& key);
    std::span<Part> unfinished_parts() { return {parts_, count_}; }

    Part parts_[kForms];
    size_t count_ = 0;
    bool are_rough_ = false;
    Vec<Filter> filters_;
    Intersection lists_[kForms];
};

Operand operand_of(const Column& column, ScanKeyData& key, Datum value, OperandCache* cache);

// In the current memory context.
OperandCache* make_caches(size_t count);

// Calls `visit` with each value that a key compares with, leaving out an array's NULLs.
template <typename Visit>
void for_each_operand(const ScanKeyData& key, Visit visit) {
    if ((key.sk_flags & SK_SEARCHARRAY) == 0) return visit(key.sk_argument);
    ArrayIterator elements = array_create_iterator(DatumGetArrayTypeP(key.sk_argument), 0, nullptr);
    Datum value = 0;
    for (bool is_null = false; array_iterate(elements, &value, &is_null);) {
        CHECK_FOR_INTERRUPTS();
        if (!is_null) visit(value);
    }
}

}  // namespace range3d
