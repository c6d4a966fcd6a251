#include "am/routines.h"
#include "classes/columns.h"
#include "paths/index_paths.h"
#include "search/parallel_tiles.h"
#include "server/compat.h"
#include "storage/options.h"

extern "C" {
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

bool can_return(Relation index, int column) {
    return Columns::of(index)[column - 1].is_returnable;
}

// PostgreSQL derives every other property from the routine's flags.
bool get_property(Oid index, int column, IndexAMProperty property, const char* name, bool* result,
                  bool* is_null) {
    if (property != AMPROP_DISTANCE_ORDERABLE || column == 0) return false;
    const Oid opclass = get_index_column_opclass(index, column);
    if (!OidIsValid(opclass)) return false;
    const Oid type = get_opclass_input_type(opclass);
    *result =
        OidIsValid(get_opfamily_member(get_opclass_family(opclass), type, type, kDistanceStrategy));
    return true;
}

IndexAmRoutine make_routine() {
    IndexAmRoutine routine = {};
    routine.type = T_IndexAmRoutine;
    routine.amcanorderbyop = true;
    routine.amcanmulticol = true;
    routine.amoptionalkey = true;
    routine.amsearcharray = true;
    routine.amsearchnulls = true;
    routine.amclusterable = true;
    routine.amcanparallel = true;
    routine.amcaninclude = true;
    routine.amusemaintenanceworkmem = true;
    routine.amparallelvacuumoptions =
        VACUUM_OPTION_PARALLEL_BULKDEL | VACUUM_OPTION_PARALLEL_CLEANUP;
    allow_parallel_build(&routine);

    routine.ambuild = build_index;
    routine.ambuildempty = build_empty_index;
    routine.ambuildphasename = build_phase_name;
    routine.aminsert = insert_row;
    routine.ambulkdelete = bulk_delete;
    routine.amvacuumcleanup = vacuum_cleanup;
    routine.amcanreturn = can_return;
    routine.amcostestimate = estimate_cost;
    routine.amoptions = parse_options;
    routine.amproperty = get_property;
    routine.amvalidate = validate_opclass;
    routine.ambeginscan = begin_scan;
    routine.amrescan = restart_scan;
    routine.amgettuple = get_tuple;
    routine.amgetbitmap = get_bitmap;
    routine.amendscan = end_scan;
    // Its arguments differ between PostgreSQL's versions.
    routine.amestimateparallelscan = [](auto...) -> Size { return sizeof(SharedTiles); };
    routine.aminitparallelscan = begin_parallel_scan;
    routine.amparallelrescan = restart_parallel_scan;
    return routine;
}

}  // namespace

RANGE3D_FUNCTION(range3d_handler) {
    static const IndexAmRoutine routine = make_routine();
    return handler_result(routine);
}

}  // namespace range3d
