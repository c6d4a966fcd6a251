// Between an index's columns and the core's entries. An index has one point3d column, or two or
// three plain ones, which are the axes in order.
#pragma once

#include "core/base/entry.h"
#include "server/pg.h"

extern "C" {
#include "storage/itemptr.h"
#include "utils/rel.h"
}

namespace range3d {

// The types of one group can be compared with each other.
enum class TypeGroup : uint8 { kNone, kInteger, kFloat, kDateTime };

TypeGroup group_of(Oid type);

// Whether a plain column may have this type.
inline bool is_axis_type(Oid type) {
    return group_of(type) != TypeGroup::kNone;
}

bool is_point3d_type(Oid type);
bool is_bbox3d_type(Oid type);

// Raises, with a form that would work, unless the index has columns that it can hold. `types`
// are those of its operator classes.
void check_columns(const FormData_pg_index& index, const Oid* types, TupleDesc attributes);

// For a value of an axis type.
Key key_of(Oid type, Datum value);
Datum datum_of(Oid type, Key key);

inline RowId row_of(const ItemPointerData& tid) {
    return RowId{ItemPointerGetBlockNumberNoCheck(&tid)} << kRowOffsetBits | tid.ip_posid;
}

inline BlockNumber block_of(const Entry& entry) {
    return static_cast<BlockNumber>(entry.row() >> kRowOffsetBits);
}

inline ItemPointerData tid_of(const Entry& entry) {
    ItemPointerData tid;
    BlockIdSet(&tid.ip_blkid, block_of(entry));
    tid.ip_posid = static_cast<OffsetNumber>(entry.tag);
    return tid;
}

// The index must have passed check_columns().
class Columns {
public:
    explicit Columns(Relation index)
        : count_(IndexRelationGetNumberOfKeyAttributes(index)), types_(index->rd_opcintype) {}

    int count() const { return count_; }
    bool is_point() const { return count_ == 1; }
    Oid type(int column) const { return types_[column]; }
    AxisKinds kinds() const;

    Entry entry_of(const Datum* values, const bool* is_null, const ItemPointerData& tid) const;

private:
    int count_;
    const Oid* types_;
};

}  // namespace range3d
