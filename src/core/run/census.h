// A census counts a query's matches in a run for the planner, at a cost that does not grow with
// them.
//
// It goes down the best route a level at a time. Where a level has too many steps it keeps a few,
// chosen by how much of each the query covers, and lets them stand for the rest. So a small box is
// counted, and a large one sampled without bias.
#pragma once

#include "core/run/run_reader.h"

namespace range3d {

struct Tally {
    double matches = 0;  // with the entries that only may match
    double data_pages = 0;

    // The table's blocks that a scan would visit, counted again for each data page.
    double blocks = 0;

    // Of the matches that were looked at.
    uint64_t seen = 0;
    uint64_t first_block = UINT64_MAX;
    uint64_t last_block = 0;

    // The first samples, to compare later ones with.
    static constexpr size_t kMaxKept = 128;
    uint32_t kept_blocks[kMaxKept] = {};
    size_t kept = 0;
    size_t kept_samples = 0;

    // How often a sample's block was compared with an earlier sample, and how often it was there.
    double comparisons = 0;
    double repeats = 0;

    // For some matches in the order of their rows, which stand for so many.
    void add(std::span<const Entry> sample, double count);

    // Data pages that are neighbours share many blocks, if the table's order is local too.
    double distinct_blocks() const;

    // Where a scan from the table's start has passed about so many matches. Some must be seen.
    uint64_t block_after(double count) const;
};

// Reuses its memory.
class Census {
public:
    // Reads at most `width` nodes or data pages on each level, and adds `weight` times the outcome.
    void count(PageSource& source, PageId header, const Query& query, size_t width, double weight,
               Tally& tally);

private:
    struct Weighted {
        Step step;
        double weight;
        double chance;  // in proportion to which it is kept
    };

    void thin_out(const RunReader& run, size_t width);

    ReaderMemory memory_;
    Vec<Weighted> level_;
    Vec<Weighted> next_level_;
    Vec<Step> steps_;
    Vec<Entry> sample_;
};

}  // namespace range3d
