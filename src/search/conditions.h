// A scan's keys as the core's queries.
//
// Plain keys intersect into one query. A key with ANY is a list of alternatives; the lists are
// multiplied out into probes while that stays cheap, and the rest filter the entries found.
#pragma once

#include "classes/columns.h"
#include "core/base/box_list.h"
#include "types/geometry.h"

extern "C" {
#include "access/skey.h"
}

namespace range3d {

// The longest list is always probed. Others join it up to this many probes in all.
constexpr size_t kMaxProbes = 1024;

Query query_of(const Bbox3d& box);

class Conditions {
public:
    // The keys must outlive this object. Allocates only for ANY and for inexact comparisons.
    Conditions(Relation index, std::span<ScanKeyData> keys);

    // Holds every match. May be empty.
    const Query& hull() const { return hull_; }

    // The probes' matches, once filtered, are all the matches, each once. A probe may be empty.
    size_t probe_count() const { return probe_count_; }
    Query probe(size_t number) const;

    // Whether the filters can remove anything. If so they need the entries' keys.
    bool has_filter() const { return !lists_.empty() || !rechecks_.empty(); }

    // Each keeps the true matches among those of its query. No page may be locked.
    void filter_hull(Vec<Entry>& entries) const;
    void filter_probe(size_t number, Vec<Entry>& entries) const;

private:
    struct Alternatives {
        BoxList boxes;
        bool is_probed;
    };

    // A comparison that only its operator can decide.
    struct Recheck {
        ScanKey key;
        BoxList values;  // each with the box that holds its matches
    };

    void add_key(ScanKeyData& key);
    void add_array_key(ScanKeyData& key);
    Query query_for(const ScanKeyData& key, Datum value, bool& is_exact) const;
    void choose_probes();
    bool passes_rechecks(const Entry& entry) const;

    Columns columns_;
    Query hull_;
    Vec<Alternatives> lists_;
    Vec<Recheck> rechecks_;
    size_t probe_count_ = 1;
};

}  // namespace range3d
