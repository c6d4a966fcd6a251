#include "core/layers/key_lookup.h"

namespace range3d {

std::span<Box> KeyLookup::cells_of(const DataPage& page, std::span<const Entry> entries) {
    cells_.resize(entries.size());
    page.set_cells(entries, cells_.data());
    return cells_.span();
}

std::span<const bool> KeyLookup::complete(PageSource& source, const RunHeader& header,
                                          std::span<Entry> entries, ExtraList& extras) {
    source_ = &source;
    route_ = {.layer = header.main_layer(), .skip_priority_sets = extras.is_wanted()};
    hull_.box = Box::nothing();
    visits_left_ = header.nodes + header.data_pages;
    entries_ = entries;
    extras_ = &extras;
    is_missing_.resize(entries.size());
    seekers_.clear();
    steps_.clear();
    for (size_t i = 0; i < entries.size(); i++) {
        const Box& cell = cells_[i];
        std::copy_n(cell.lo, kAxes, entries[i].key);
        is_missing_[i] = extras.is_wanted() || cell != Box::around(entries[i]);
        if (!is_missing_[i]) continue;
        seekers_.push_back(static_cast<uint16_t>(i));
        hull_.box.extend(cell);
    }
    Step root;
    root.link = header.root;
    if (!hull_.empty()) descend(root, 0);
    return is_missing_.span();
}

void KeyLookup::descend(const Step& step, size_t first_seeker) {
    const PageId id = step.link.to.page;
    if (visits_left_-- == 0) source_->report_damage(id, "nodes do not form a tree");
    if (step.is_data_page()) {
        search_page(id, first_seeker);
        return;
    }
    const size_t first_step = steps_.size();
    const TreeNode node(*source_, step.link.to);
    if (node.links().empty()) return;
    node.require(expand_layered_node(node, step, route_, hull_, steps_),
                 "node is of an unknown kind");

    const size_t end = seekers_.size();
    for (size_t i = first_step, last = steps_.size(); i < last; i++) {
        const Step child = steps_[i];
        seekers_.resize(end + (end - first_seeker));
        size_t kept = end;
        for (size_t j = first_seeker; j < end; j++) {
            seekers_[kept] = seekers_[j];
            kept += child.link.box.overlaps(cells_[seekers_[j]]) ? 1 : 0;
        }
        seekers_.resize(kept);
        if (kept > end) descend(child, end);
    }
    seekers_.resize(end);
    steps_.resize(first_step);
}

void KeyLookup::search_page(PageId id, size_t first_seeker) {
    const auto seekers = seekers_.span().subspan(first_seeker);
    if (std::ranges::none_of(seekers, [&](uint16_t i) { return is_missing_[i]; })) return;
    const DataPage page(*source_, id);
    if (page.count() > 0 && !page.is_complete_for(*extras_))
        source_->report_damage(id, "page of an exact layer is coarse");
    for (const uint16_t i : seekers) {
        const std::optional<uint16_t> position =
            is_missing_[i] ? page.find(entries_[i].row()) : std::nullopt;
        if (!position) continue;
        is_missing_[i] = false;
        page.decode_keys(*position, entries_[i]);
        page.decode_extras({&*position, 1}, entries_.subspan(i, 1), *extras_);
    }
}

}  // namespace range3d
