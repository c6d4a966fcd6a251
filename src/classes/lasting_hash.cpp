#include "classes/lasting_hash.h"

#include "core/base/vec.h"

extern "C" {
#include "access/transam.h"
#include "catalog/dependency.h"
#include "catalog/pg_opfamily.h"
#include "catalog/pg_type.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/typcache.h"
}

namespace range3d {
namespace {

// The function that each type was last seen to have. Reading pg_depend for every row would be slow.
struct HashSource {
    Oid type;
    Oid function;
    bool is_own;
};
Vec<HashSource> known_sources;

// PostgreSQL and extensions keep their hashes from release to release, for the sake of hash indexes
// and partitions. Any other operator class can be dropped or exchanged while the type is in use.
bool has_own_hash(const TypeCacheEntry& type) {
    if (type.hash_opf < FirstUnpinnedObjectId) return type.hash_proc < FirstUnpinnedObjectId;
    for (const HashSource& source : known_sources) {
        if (source.type == type.type_id && source.function == type.hash_proc) return source.is_own;
    }
    const Oid extension = getExtensionOfObject(TypeRelationId, type.type_id);
    const bool is_own = OidIsValid(extension) &&
                        extension == getExtensionOfObject(OperatorFamilyRelationId, type.hash_opf);
    MemoryContext caller = MemoryContextSwitchTo(TopMemoryContext);
    known_sources.push_back({type.type_id, type.hash_proc, is_own});
    MemoryContextSwitchTo(caller);
    return is_own;
}

// A range is hashed by its subtype's default class, whichever class it compares with.
bool has_lasting_bounds(const TypeCacheEntry& range) {
    const Oid subtype = getBaseType(range.rngelemtype->type_id);
    return lookup_type_cache(subtype, TYPECACHE_CMP_PROC)->cmp_proc ==
               range.rng_cmp_proc_finfo.fn_oid &&
           has_lasting_hash(subtype, range.rng_collation);
}

}  // namespace

bool has_lasting_hash(Oid type, Oid collation) {
    // Asked for the equality too, the cache gives no hash that belongs to another.
    const TypeCacheEntry& entry =
        *lookup_type_cache(type, TYPECACHE_EQ_OPR | TYPECACHE_HASH_PROC | TYPECACHE_RANGE_INFO |
                                     TYPECACHE_MULTIRANGE_INFO);
    if (!OidIsValid(entry.hash_proc) || !has_own_hash(entry)) return false;
    // Text is then hashed by a sort key, which changes with ICU's version, and a name by its bytes.
    if (OidIsValid(collation) && !get_collation_isdeterministic(collation)) return false;
    switch (entry.hash_proc) {
        case F_HASH_RECORD:  // attributes can be added and dropped
            return false;
        case F_HASH_ARRAY:
            return has_lasting_hash(getBaseType(entry.typelem), collation);
        case F_HASH_RANGE:
            return has_lasting_bounds(entry);
        case F_HASH_MULTIRANGE:
            return has_lasting_hash(entry.rngtype->type_id, collation);
        default:
            return true;
    }
}

}  // namespace range3d
