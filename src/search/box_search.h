// A box search gives the matches in all buffers and runs, in no order. It ends early if a run is
// lost.
#pragma once

#include "core/run/box_scan.h"
#include "search/row_source.h"

namespace range3d {

class BoxSearch final : public RowSource {
public:
    BoxSearch(Search& search, Fields fields, size_t extra_words)
        : RowSource(search), fields_(fields) {
        scan_.want_extras(extra_words);
    }

    void start() override;
    bool next(Rows& out) override;

private:
    void read_more(RunPages& run);
    void start_piece(RunPages& run, const Part& part);
    void search_buffer(RunPages& buffer);
    std::optional<std::span<const Link>> shortlist_of(const RunPages& run) const;

    Fields fields_;
    size_t run_ = 0;
    size_t part_ = 0;
    size_t pieces_begun_ = 0;
    std::optional<Intersection::Piece> piece_;  // that is being scanned
    BoxScan scan_;
    Vec<Entry> found_;
    Vec<Entry> buffered_[kForms];
};

}  // namespace range3d
