#include "server/recoverable.h"

extern "C" {
#include "access/xact.h"
#include "utils/resowner.h"
}

namespace range3d {

bool try_in_subtransaction(void (*work)(void*), void* argument, const char* consequence) {
    MemoryContext memory = CurrentMemoryContext;
    ResourceOwner owner = CurrentResourceOwner;
    ErrorData* volatile error = nullptr;
    BeginInternalSubTransaction(nullptr);
    PG_TRY();
    {
        work(argument);
        ReleaseCurrentSubTransaction();
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(memory);
        error = CopyErrorData();
        FlushErrorState();
        RollbackAndReleaseCurrentSubTransaction();
    }
    PG_END_TRY();
    MemoryContextSwitchTo(memory);
    CurrentResourceOwner = owner;

    if (error == nullptr) return true;
    if (error->sqlerrcode == ERRCODE_QUERY_CANCELED) ReThrowError(error);
    ereport(WARNING, errcode(error->sqlerrcode), errmsg_internal("%s", error->message),
            errhint("%s", consequence));
    FreeErrorData(error);
    return false;
}

}  // namespace range3d
