// These convert between PostgreSQL's tuple ids and the core's row ids.
#pragma once

#include "core/base/entry.h"
#include "server/pg.h"

extern "C" {
#include "storage/itemptr.h"
}

namespace range3d {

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

}  // namespace range3d
