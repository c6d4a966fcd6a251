#include "search/box_search.h"

#include "server/test_point.h"
#include "storage/insert_buffer.h"

namespace range3d {

void BoxSearch::start() {
    run_ = search_.conditions->parts().empty() ? search_.runs.runs().size() : 0;
    part_ = pieces_begun_ = 0;
    piece_.reset();
}

// The smallest runs come first: on a standby they are the first to be lost.
bool BoxSearch::next(Rows& out) {
    PageHold& hold = search_.runs.hold();
    found_.clear();
    RunPages* run = nullptr;
    while (found_.empty() && !hold.lost_run && run_ < search_.runs.runs().size()) {
        run = &search_.runs.runs()[run_];
        run->slot().is_buffer() ? search_buffer(*run) : read_more(*run);
    }
    hold.release();
    RANGE3D_TEST_POINT("matches-read");
    out = {found_.span(), &scan_.extras(), {run, scan_.last_page()}};
    return !found_.empty() && !hold.lost_run;
}

void BoxSearch::read_more(RunPages& run) {
    const Part& part = search_.conditions->parts()[part_];
    if (piece_) {
        if (!scan_.next(found_)) piece_.reset();
        run.release_page();
        if (part.form != Form::kOdd) return;
        // Even without its keys, such an entry must show its form.
        for (Entry& entry : found_) entry.tag |= Entry::make_tag(0, part.query.must_be_null);
    } else if (pieces_begun_ < part.lists->piece_count()) {
        start_piece(run, part);
    } else {
        pieces_begun_ = 0;
        part_ = (part_ + 1) % search_.conditions->parts().size();
        if (part_ == 0) run_++;
    }
}

void BoxSearch::start_piece(RunPages& run, const Part& part) {
    Query query = piece_.emplace(*part.lists, pieces_begun_++).part_of(part.query);
    query.box.intersect(search_.tile);
    if (query.empty()) return piece_.reset();
    // Only exact keys can tell which tile an entry lies in.
    const Fields fields = search_.tile == Box::everything() ? fields_ : Fields::kRowAndKeys;
    scan_.start(run, run.slot().first_block, query, fields, shortlist_of(run));
}

void BoxSearch::search_buffer(RunPages& buffer) {
    const std::span<const Part> parts = search_.conditions->parts();
    Query queries[kForms];
    for (size_t i = 0; i < parts.size(); i++) {
        queries[i] = parts[i].query;
        queries[i].box.intersect(search_.tile);
        buffered_[i].clear();
    }
    Word pages = ~Word{0};
    if (const auto shortlist = shortlist_of(buffer)) {
        pages = 0;
        for (const Link& link : *shortlist) set_bit(&pages, link.to.page);
    }
    read_buffer(buffer, {queries, parts.size()}, buffered_, scan_.extras(), pages);
    for (size_t i = 0; i < parts.size(); i++) found_.append(buffered_[i].span());
    run_++;
}

std::optional<std::span<const Link>> BoxSearch::shortlist_of(const RunPages& run) const {
    for (const Shortlist& shortlist : search_.shortlists) {
        if (shortlist.run == run.slot().id) return shortlist.pages;
    }
    return std::nullopt;
}

}  // namespace range3d
