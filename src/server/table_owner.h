// Runs an index's expressions with the rights that they had in its build.
#pragma once

#include "server/compat.h"

namespace range3d {

// After an error, the end of the transaction restores the user and the settings.
template <typename Work>
void as_table_owner(Relation table, Work work) {
    Oid user = InvalidOid;
    int security_context = 0;
    GetUserIdAndSecContext(&user, &security_context);
    SetUserIdAndSecContext(table->rd_rel->relowner,
                           security_context | SECURITY_RESTRICTED_OPERATION);
    const int settings_level = NewGUCNestLevel();
    restrict_search_path();
    work();
    AtEOXact_GUC(false, settings_level);
    SetUserIdAndSecContext(user, security_context);
}

}  // namespace range3d
