#include "pg.h"

extern "C" {
PG_MODULE_MAGIC;
}
