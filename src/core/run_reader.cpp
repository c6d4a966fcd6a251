#include "core/run_reader.h"

namespace range3d {

void RunReader::begin(Vec<Step>& out) {
    // Both cut ends of a query can lead to one node, and nothing else leads there twice.
    constexpr uint64_t kMaxVisitsPerNode = 4;
    visits_left_ += kMaxVisitsPerNode * header_.nodes;
    if (query_.empty() || !header_.root.reaches(query_.box)) return;
    Step root;
    root.link = header_.root;
    out.push_back(root);
}

void RunReader::expand(const Step& step, Route route, Vec<Step>& out) {
    if (visits_left_-- == 0) source_->report_damage(step.link.to.page, "nodes do not form a tree");
    expand_step(*source_, step, route, query_, out);
}

void RunReader::read_matches(const Step& step, Fields fields, Vec<Entry>& out) const {
    const Query query = step.part_of(query_);
    const DataPage page(*source_, step.link.to.page);
    Selection selection;
    page.select_matches(query, query.box.axes_cutting(step.link.box) | step.trimmed, selection);

    const size_t first = out.size();
    page.decode(selection, fields, out);
    RowId last_row = 0;
    for (const Entry& entry : out.span().subspan(first)) last_row = std::max(last_row, entry.row());
    if (last_row > header_.last_row) {
        source_->report_damage(step.link.to.page, "entry points past the last row of its run");
    }
    if (!source_->are_possible_rows(out.span().subspan(first))) {
        source_->report_damage(step.link.to.page, "entry points to an impossible row");
    }
}

}  // namespace range3d
