// Everything that differs between the supported versions of PostgreSQL.
#pragma once

#include "pg.h"

extern "C" {
#include "utils/float.h"
#if PG_VERSION_NUM >= 160000
#include "nodes/miscnodes.h"
#include "varatt.h"
#endif
}

// Before 16, an input function has no way to report an error without raising it.
#if PG_VERSION_NUM < 160000
#define errsave(context, ...) ereport(ERROR, __VA_ARGS__)
#endif

namespace range3d {

// Reads a float8 and the white space after it from the start of `text`. Never raises.
inline bool try_float8in(char* text, char** end, double* value) {
#if PG_VERSION_NUM >= 160000
    ErrorSaveContext errors = {};
    errors.type = T_ErrorSaveContext;
    *value =
        float8in_internal(text, end, "double precision", text, reinterpret_cast<Node*>(&errors));
    return !errors.error_occurred;
#else
    bool failed = false;
    *value = float8in_internal_opt_error(text, end, "double precision", text, &failed);
    return !failed;
#endif
}

}  // namespace range3d
