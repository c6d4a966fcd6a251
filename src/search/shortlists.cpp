#include "search/shortlists.h"

#include "storage/insert_buffer.h"

extern "C" {
#include "miscadmin.h"
}

namespace range3d {
namespace {

// A scan that is not repeated should pay nothing.
constexpr uint64 kUncountedSearches = 4;

// Sketching so many costs less than a search of their run.
constexpr uint64 kEntriesPerSearch = 160;

// With more, another layer may well have fewer.
constexpr size_t kMaxPagesOfRun = 8;

// Beside its codes, for its share of the pages' boxes and scales.
constexpr size_t kBytesPerEntry = Sketch::kBytesPerEntry + 1;

}  // namespace

void Shortlists::list_runs(PinnedRuns& runs, const Conditions& conditions, AxisKinds kinds) {
    without_matches_.clear();
    for (KnownRun& run : known_) {
        run.pages.clear();
        run.has_shortlist =
            run.bytes > 0 && run.own_appends.value_or(count_own_appends()) == count_own_appends() &&
            std::ranges::all_of(conditions.parts(), [&](const Part& part) {
                return run.sketch.find_pages(part.hull().box, run.max_pages, run.pages);
            });
        if (run.has_shortlist && run.pages.empty()) without_matches_.push_back(run.id);
    }
    runs.refresh(without_matches_.span());
    if (++searches_ <= kUncountedSearches) return;
    forget_unlisted(runs);
    for (RunPages& run : runs.runs()) count_search(runs, run, kinds);
}

const Vec<Link>* Shortlists::pages_of(RunId run) const {
    const KnownRun* known = find(run);
    return known != nullptr && known->has_shortlist ? &known->pages : nullptr;
}

Shortlists::KnownRun* Shortlists::find(RunId run) const {
    KnownRun* known = std::find_if(known_.begin(), known_.end(),
                                   [&](const KnownRun& other) { return other.id == run; });
    return known != known_.end() ? known : nullptr;
}

void Shortlists::forget_unlisted(const PinnedRuns& runs) {
    known_.remove_if([&](KnownRun& run) {
        if (runs.was_listed(run.id)) return false;
        bytes_ -= run.bytes;
        run.sketch.release();
        run.pages.release();
        return true;
    });
}

void Shortlists::count_search(PinnedRuns& runs, RunPages& run, AxisKinds kinds) {
    const RunSlot& slot = run.slot();
    KnownRun* known = find(slot.id);
    if (known == nullptr) {
        known_.push_back(
            {.id = slot.id, .max_pages = slot.is_buffer() ? kExtentPages : kMaxPagesOfRun});
        known = &known_.back();
    }
    const uint64 entries = estimate_entries(run);
    const size_t bytes = entries * kBytesPerEntry;
    if (known->bytes > 0 || ++known->searches < entries / kEntriesPerSearch ||
        bytes_ + bytes > static_cast<size_t>(work_mem) * 1024) {
        return;
    }
    if (slot.state == RunState::kOpenBuffer) known->own_appends = count_own_appends();
    known->sketch = Sketch(kinds);
    known->sketch.reserve(entries);
    if (slot.is_buffer()) {
        sketch_buffer(run, known->sketch);
    } else {
        sketch_run(run, known->sketch);
    }
    runs.hold().release();
    if (runs.hold().lost_run) {
        known->sketch.release();
        return;
    }
    known->sketch.finish();
    known->bytes = bytes;
    bytes_ += bytes;
}

void Shortlists::sketch_run(RunPages& run, Sketch& sketch) {
    if (reader_ == nullptr) reader_ = make<BoxScan>();
    reader_->start_on_compact_layer(run, run.slot().first_block);
    for (Step step; reader_->next_page(step);) {
        entries_.clear();
        reader_->read_page(step, entries_);
        sketch.add_page(step.link, entries_.span());
    }
}

void Shortlists::sketch_buffer(RunPages& buffer, Sketch& sketch) {
    for (uint32 number = 0; number < buffer.slot().pages; number++) {
        const BufferPage page(buffer, number);
        Link link;
        link.to.page = number;
        entries_.clear();
        for (size_t i = 0; i < page.count(); i++) {
            entries_.push_back(page[i]);
            link.box.extend(Box::around(page[i]));
        }
        sketch.add_page(link, entries_.span());
    }
}

}  // namespace range3d
