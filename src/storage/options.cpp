#include "storage/options.h"

#include "storage/columns.h"

extern "C" {
#include "access/reloptions.h"
#include "miscadmin.h"
#include "postmaster/autovacuum.h"
#include "utils/guc.h"
}

namespace range3d {
namespace {

struct IndexOptions {
    int32 varlena_header;
    int depth;
};

relopt_kind option_kind;

}  // namespace

bool background_merge = true;

void define_options() {
    option_kind = add_reloption_kind();
    // Each run records its own layout, so a change only needs to reach later merges.
    add_int_reloption(option_kind, "depth",
                      "Levels of the range trees; more make thin boxes faster and the index larger",
                      BuildOptions().depth, 0, kMaxDepth, ShareUpdateExclusiveLock);

    DefineCustomBoolVariable("range3d.background_merge",
                             "Hands large merges of range3d indexes to a background worker.",
                             "When off, the inserting session merges.", &background_merge, true,
                             PGC_USERSET, 0, nullptr, nullptr, nullptr);
}

bytea* parse_options(Datum reloptions, bool validate) {
    relopt_parse_elt depth{};
    depth.optname = "depth";
    depth.opttype = RELOPT_TYPE_INT;
    depth.offset = offsetof(IndexOptions, depth);
    return static_cast<bytea*>(
        build_reloptions(reloptions, validate, option_kind, sizeof(IndexOptions), &depth, 1));
}

BuildOptions build_options_of(Relation index) {
    BuildOptions options;
    options.kinds = Columns(index).kinds();
    if (const auto* stored = reinterpret_cast<const IndexOptions*>(index->rd_options)) {
        options.depth = stored->depth;
    }
    return options;
}

size_t maintenance_bytes() {
    const bool is_autovacuum = MyBackendType == B_AUTOVAC_WORKER && autovacuum_work_mem != -1;
    return static_cast<size_t>(is_autovacuum ? autovacuum_work_mem : maintenance_work_mem) * 1024;
}

}  // namespace range3d
