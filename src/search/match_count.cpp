#include "search/match_count.h"

#include "storage/insert_buffer.h"

namespace range3d {
namespace {

// The data pages read for one box, which runs share by their sizes.
constexpr double kWidth = 4;
constexpr size_t kLeastWidth = 2;

constexpr size_t kCountedPieces = 8;

// A buffer page gives at least this many of its entries.
constexpr size_t kSampledPerPage = 48;

void count_in_buffer(RunPages& buffer, const Part& part, Tally& tally) {
    Vec<Entry> matches;
    size_t looked_at = 0;
    size_t entries = 0;
    for (uint32 number = 0; number < buffer.slot().pages; number++) {
        const BufferPage page(buffer, number);
        // An odd one does not fall in step with rows that come in twos or fours.
        const size_t stride = buffer.slot().pages == 1 ? 1 : page.count() / kSampledPerPage | 1;
        for (size_t i = number % stride; i < page.count(); i += stride, looked_at++) {
            if (part.query.matches(page[i]) &&
                judge(part.query.filters, page.extras_of(i).data()) != Overlap::kOutside)
                matches.push_back(page[i]);
        }
        entries += page.count();
    }
    buffer.release_page();
    part.query.sift(matches);
    if (!matches.empty())
        tally.add(matches.span(),
                  static_cast<double>(matches.size() * entries) / static_cast<double>(looked_at));
    matches.release();
}

void count_in_run(RunPages& run, const Part& part, size_t width, Census& census, Tally& tally) {
    const size_t pieces = part.lists->piece_count();
    const size_t counted = std::min(pieces, kCountedPieces);
    for (size_t i = 0; i < counted; i++) {
        const Intersection::Piece piece(*part.lists, i * pieces / counted);
        census.count(run, run.slot().first_block, piece.part_of(part.query),
                     std::max(width / counted, kLeastWidth),
                     static_cast<double>(pieces) / static_cast<double>(counted), tally);
    }
}

bool is_always_rechecked(const Part& part) {
    return part.query.sure.empty() ||
           std::ranges::any_of(part.query.filters, [](const Filter& filter) {
               return filter.sure.empty() && !filter.wants_null;
           });
}

}  // namespace

Reach reach_of(PinnedRuns& runs, const Conditions& conditions) {
    Reach reach;
    for (RunPages& run : runs.runs()) {
        if (run.slot().is_buffer()) {
            reach.entries += static_cast<double>(estimate_entries(run));
            continue;
        }
        const RunHeaderPage page(run, run.slot().first_block);
        const auto part = std::ranges::find_if(conditions.parts(), [&](const Part& each) {
            return page.header().may_hold_matches(each.query);
        });
        if (part == conditions.parts().end()) continue;
        reach.entries += static_cast<double>(run.slot().live_entries());
        reach.cut_axes = part->query.box.axes_cutting(page.header().root.box);
    }
    runs.hold().release();
    return reach;
}

MatchCount count_matches(PinnedRuns& runs, const Conditions& conditions) {
    MatchCount count;
    for (RunPages& run : runs.runs())
        count.live_entries += static_cast<double>(count_entries(run) - run.slot().dead_entries);

    Census census;
    for (const Part& part : conditions.parts()) {
        const double before = count.tally.matches;
        // The largest first, as the tally keeps only the first samples to speak for all.
        for (size_t i = runs.runs().size(); i-- > 0;) {
            RunPages& run = runs.runs()[i];
            const double share =
                static_cast<double>(run.slot().live_entries()) / std::max(1.0, count.live_entries);
            if (run.slot().is_buffer()) {
                count_in_buffer(run, part, count.tally);
            } else {
                count_in_run(run, part, std::lround(kWidth * share), census, count.tally);
            }
        }
        const double matches = count.tally.matches - before;
        if (part.form == Form::kOdd) count.odd_matches += matches;
        if (is_always_rechecked(part)) count.unsure_matches += matches;
    }
    runs.hold().release();
    return count;
}

}  // namespace range3d
