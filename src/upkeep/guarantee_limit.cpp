#include "upkeep/guarantee_limit.h"

#include <cmath>

#include "core/guarantee/prediction.h"

extern "C" {
#include "lib/stringinfo.h"
}

namespace range3d {
namespace {

double predict_megabytes(uint64 entries, const BuildOptions& options) {
    return std::ceil(predict_run_pages(entries, options, kPageWords) * BLCKSZ / (1024 * 1024));
}

const char* list_cheaper_settings(uint64 entries, BuildOptions options) {
    const double refused = predict_megabytes(entries, options);
    StringInfoData text;
    initStringInfo(&text);
    while (options.guarantee != Guarantee::kNone) {
        options.guarantee = static_cast<Guarantee>(static_cast<int>(options.guarantee) - 1);
        const double megabytes = predict_megabytes(entries, options);
        if (megabytes > refused) continue;
        appendStringInfo(&text, "%s%s (%.0f MB)", text.len > 0 ? ", " : "",
                         name_of(options.guarantee), megabytes);
    }
    return text.data;
}

bool report_if_oversized(Relation index, uint64 entries, const BuildOptions& options, int elevel) {
    if (options.guarantee == Guarantee::kNone) return false;
    const double megabytes = predict_megabytes(entries, options);
    const int limit = guarantee_limit_of(index);
    if (megabytes <= limit) return false;

    const char* name = RelationGetRelationName(index);
    const char* setting = name_of(options.guarantee);
    ereport(elevel, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            elevel == ERROR
                ? errmsg("index \"%s\" would be too large with guarantee \"%s\"", name, setting)
                : errmsg("writing a run of index \"%s\" without guarantee \"%s\"", name, setting),
            errdetail("The predicted size for %llu rows is %.0f MB, and guarantee_limit_mb is %d.",
                      static_cast<unsigned long long>(entries), megabytes, limit),
            errhint("Raise the index's guarantee_limit_mb, or choose a cheaper guarantee: %s.",
                    list_cheaper_settings(entries, options)));
    return true;
}

}  // namespace

void refuse_oversized_guarantee(Relation index, uint64 entries, const BuildOptions& options) {
    report_if_oversized(index, entries, options, ERROR);
}

void drop_oversized_guarantee(Relation index, uint64 entries, BuildOptions& options) {
    if (report_if_oversized(index, entries, options, WARNING)) options.guarantee = Guarantee::kNone;
}

}  // namespace range3d
