#include "storage/options.h"

#include "classes/columns.h"
#include "classes/refusal.h"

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
    int guarantee;
    int guarantee_limit_mb;
    bool exact_layers;
};

constexpr int kDefaultGuaranteeLimitMb = 2048;
constexpr int kDefaultMergeWorkers = 2;

constexpr relopt_enum_elt_def member(Guarantee guarantee) {
    return {name_of(guarantee), static_cast<int>(guarantee)};
}

relopt_enum_elt_def guarantee_members[] = {
    member(Guarantee::kNone),      member(Guarantee::kDominance), member(Guarantee::kFourSided),
    member(Guarantee::kFiveSided), member(Guarantee::kBox),       {nullptr, 0}};

relopt_parse_elt option_at(const char* name, relopt_type type, int offset) {
    relopt_parse_elt option{};
    option.optname = name;
    option.opttype = type;
    option.offset = offset;
    return option;
}

relopt_kind option_kind;

}  // namespace

bool adjust_plans = true;
bool background_merge = true;
bool count_for_estimates = true;
int max_merge_workers = kDefaultMergeWorkers;

void define_options() {
    option_kind = add_reloption_kind();
    // Each run records its own layout, so a change only needs to reach later merges.
    add_int_reloption(option_kind, "depth",
                      "Levels of the range trees; more make thin boxes faster and the index larger",
                      BuildOptions().depth, 0, kMaxDepth, ShareUpdateExclusiveLock);
    add_bool_reloption(option_kind, "exact_layers",
                       "Keeps exact values in every layer, for index-only scans of thin boxes",
                       BuildOptions().exact_layers, ShareUpdateExclusiveLock);
    add_enum_reloption(
        option_kind, "guarantee", "The shape of box for which page reads have a worst-case bound",
        guarantee_members, static_cast<int>(Guarantee::kNone),
        "Valid values are \"none\", \"dominance\", \"four_sided\", \"five_sided\", and \"box\".",
        ShareUpdateExclusiveLock);
    add_int_reloption(option_kind, "guarantee_limit_mb",
                      "The greatest predicted size of a run with a guarantee, in megabytes",
                      kDefaultGuaranteeLimitMb, 1, INT_MAX, ShareUpdateExclusiveLock);

    DefineCustomBoolVariable(
        "range3d.adjust_plans",
        "Lets range3d change other paths' costs, and a query's estimates and conditions.",
        "When off, it only offers and prices its own scans.", &adjust_plans, true, PGC_USERSET,
        GUC_EXPLAIN, nullptr, nullptr, nullptr);
    DefineCustomBoolVariable("range3d.background_merge",
                             "Hands large merges of range3d indexes to a background worker.",
                             "When off, the inserting session merges.", &background_merge, true,
                             PGC_USERSET, 0, nullptr, nullptr, nullptr);
    DefineCustomBoolVariable(
        "range3d.count_for_estimates",
        "Lets the planner correct its estimates by counting in range3d indexes.", nullptr,
        &count_for_estimates, true, PGC_USERSET, GUC_EXPLAIN, nullptr, nullptr, nullptr);
    DefineCustomIntVariable("range3d.max_merge_workers",
                            "Sets the most background workers that merge range3d indexes at once.",
                            "They are taken from max_worker_processes.", &max_merge_workers,
                            kDefaultMergeWorkers, 0, kMaxMergeWorkers, PGC_SIGHUP, 0, nullptr,
                            nullptr, nullptr);
}

bytea* parse_options(Datum reloptions, bool validate) {
    const relopt_parse_elt options[] = {
        option_at("depth", RELOPT_TYPE_INT, offsetof(IndexOptions, depth)),
        option_at("exact_layers", RELOPT_TYPE_BOOL, offsetof(IndexOptions, exact_layers)),
        option_at("guarantee", RELOPT_TYPE_ENUM, offsetof(IndexOptions, guarantee)),
        option_at("guarantee_limit_mb", RELOPT_TYPE_INT,
                  offsetof(IndexOptions, guarantee_limit_mb)),
    };
    return static_cast<bytea*>(build_reloptions(reloptions, validate, option_kind,
                                                sizeof(IndexOptions), options, lengthof(options)));
}

bool asks_for_guarantee(Datum reloptions) {
    const auto* parsed = reinterpret_cast<const IndexOptions*>(parse_options(reloptions, false));
    return parsed != nullptr && static_cast<Guarantee>(parsed->guarantee) != Guarantee::kNone;
}

BuildOptions build_options_of(Relation index) {
    BuildOptions options;
    options.kinds = Columns::of(index).kinds();
    options.extras = Columns::extras_of(index);
    if (const auto* stored = reinterpret_cast<const IndexOptions*>(index->rd_options)) {
        options.depth = stored->depth;
        options.exact_layers = stored->exact_layers;
        options.guarantee = static_cast<Guarantee>(stored->guarantee);
    }
    if (options.guarantee != Guarantee::kNone && options.extras.count > 0) refuse_guarantee();
    return options;
}

int guarantee_limit_of(Relation index) {
    const auto* stored = reinterpret_cast<const IndexOptions*>(index->rd_options);
    return stored != nullptr ? stored->guarantee_limit_mb : kDefaultGuaranteeLimitMb;
}

// A parallel worker of autovacuum is given its share in maintenance_work_mem.
size_t maintenance_bytes() {
    const bool is_autovacuum = MyBackendType == B_AUTOVAC_WORKER && autovacuum_work_mem != -1;
    return static_cast<size_t>(is_autovacuum ? autovacuum_work_mem : maintenance_work_mem) * 1024;
}

}  // namespace range3d
