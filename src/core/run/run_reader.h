// A RunReader reads the nodes and data pages of one run for one query, and guards against damage
// that no single page shows.
#pragma once

#include "core/base/target.h"
#include "core/layers/key_lookup.h"

namespace range3d {

// What the readers of one scan share.
struct ReaderMemory {
    KeyLookup lookup;
    ExtraList extras;  // of the matches last read with their keys
    Vec<Entry> sought;
};

class RunReader {
public:
    RunReader() = default;

    // If the shape needs keys, the reader gives them in any case.
    RunReader(PageSource& source, const RunHeader& header, const Query& query, Fields fields,
              ReaderMemory& memory)
        : source_(&source),
          header_(header),
          query_(query),
          fields_(query.shape != nullptr && query.shape->needs_keys() ? Fields::kRowAndKeys
                                                                      : fields),
          memory_(&memory) {}

    PageSource& source() const { return *source_; }
    const RunHeader& header() const { return header_; }
    const Query& query() const { return query_; }
    bool gives_keys() const { return fields_ == Fields::kRowAndKeys; }

    // Appends the first step of every route, unless the query misses the run.
    void begin(Vec<Step>& out);

    // Appends the steps under a node that are not outside the query.
    void expand(const Step& step, Route route, Vec<Step>& out);

    // Appends the live matches in the step's data page. There may be others among those marked as
    // unsure. Returns how many entries were hinted.
    size_t read_matches(const Step& step, Vec<Entry>& out) const;

    // Appends about `limit` of them at most, a coarse one at a corner of its cell. Returns for how
    // many each stands.
    size_t read_sample(const Step& step, size_t limit, Vec<Entry>& out) const;

    // Like read_matches(), but a coarse entry may be an unsure Target::stand_in().
    void read_stand_ins(const Step& step, const Target& target, Key horizon, Vec<Entry>& out) const;

    // Codes cannot tell which of several such steps an entry belongs to.
    bool divides_query(const Step& step) const { return step.part_of(query_).box != query_.box; }

    // Those that may match, of which a shape is asked about a sample. Appends the rows of so many
    // at most: the first ones, and the last.
    double count_matches(const Step& step, size_t rows, Vec<Entry>& out) const;

private:
    std::span<Entry> decode(const DataPage& page, const Step& step, const Selection& selection,
                            Fields fields, Vec<Entry>& out) const;
    template <typename Settle>
    size_t look_up(const DataPage& page, const Step& step, const Region& region, size_t first,
                   Vec<Entry>& out, Settle settle) const;
    void sift(const Region& region, size_t first, Vec<Entry>& out) const;
    std::optional<Region> region_in(const Step& step) const;
    double share_in_shape(const Step& step, size_t limit, Vec<Entry>& scratch) const;
    size_t select_matches(const DataPage& page, const Step& step, Selection& selection) const;
    void settle_by_codes(const DataPage& page, const Step& step, const Selection& selection,
                         Entry* entries) const;

    PageSource* source_ = nullptr;
    RunHeader header_{};
    Query query_;
    Fields fields_ = Fields::kRow;
    ReaderMemory* memory_ = nullptr;
    uint64_t node_visits_left_ = 0;
    uint64_t page_visits_left_ = 0;
};

}  // namespace range3d
