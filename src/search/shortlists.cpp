#include "search/shortlists.h"

#include "storage/insert_buffer.h"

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

void Shortlists::start() {
    search_.shortlists.clear();
    for (KnownRun& run : known_) {
        run.pages.clear();
        const auto add_pages = [&](const Part& part) {
            return run.sketch.find_pages(part.query.box, run.max_pages, run.pages);
        };
        if (run.bytes > 0 && run.own_appends.value_or(count_own_appends()) == count_own_appends() &&
            std::ranges::all_of(search_.conditions->parts(), add_pages))
            search_.shortlists.push_back({run.id, run.pages.span()});
    }
    below_->start();
    if (++searches_ <= kUncountedSearches) return;
    forget_unlisted();
    for (RunPages& run : search_.runs.runs()) count_search(run);
}

void Shortlists::forget_unlisted() {
    known_.remove_if([&](KnownRun& run) {
        if (search_.runs.was_listed(run.id)) return false;
        bytes_ -= run.bytes;
        run.sketch.release();
        run.pages.release();
        return true;
    });
}

void Shortlists::count_search(RunPages& run) {
    const RunSlot& slot = run.slot();
    KnownRun* known = std::ranges::find(known_, slot.id, &KnownRun::id);
    if (known == known_.end()) {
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
    known->sketch = Sketch(search_.columns.kinds());
    known->sketch.reserve(entries);
    if (slot.is_buffer()) {
        sketch_buffer(run, known->sketch);
    } else {
        sketch_run(run, known->sketch);
    }
    run.release_page();
    if (search_.runs.hold().lost_run) {
        known->sketch.release();
        return;
    }
    known->sketch.finish();
    known->bytes = bytes;
    bytes_ += bytes;
}

void Shortlists::sketch_run(RunPages& run, Sketch& sketch) {
    if (walker_ == nullptr) walker_ = make<Walker>();
    walker_->set_out({walker_->open(run, run.slot().first_block).header().compact_layer()});
    for (Step step; walker_->next_page(step);) {
        entries_.clear();
        walker_->run().read_matches(step, entries_);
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
