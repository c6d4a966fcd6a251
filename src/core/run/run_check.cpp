#include "core/run/run_check.h"

#include "core/guarantee/structure_check.h"
#include "core/layers/layers_check.h"

namespace range3d {

RunCounts check_run(PageSource& source, PageId header_page, DeadMarks marks, RunVisitor& visitor,
                    const ExtraLayout& extras) {
    const RunHeaderPage page(source, header_page);
    const RunHeader header = page.header();
    const PatternCounts patterns = page.pattern_counts();
    LayerShape shapes[kMaxLayers] = {};
    std::copy(page.layers().begin(), page.layers().end(), shapes);
    visitor.visit_page(header_page, PageKind::kRunHeader);

    Audit audit(source, header, marks, visitor, extras.record_words());
    const EntryDigest digest = check_layers(audit, header_page, shapes);
    if (header.guarantee != Guarantee::kNone) {
        audit.require_same(digest, check_guaranteed_structure(audit, header_page), header_page,
                           "guaranteed structure and layers hold different entries",
                           "guaranteed structure and layers differ in which entries are dead");
    }
    audit.require_all_read(header_page, patterns);
    if (digest.all.count != header.entries) {
        source.report_damage(header_page, "run header has the wrong count of entries");
    }
    return {digest.all.count, digest.live.count};
}

}  // namespace range3d
