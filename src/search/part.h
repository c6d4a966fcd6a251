// What a scan's conditions select among the entries of one form.
//
// Plain conditions intersect into one query. One with ANY is a list of alternatives; the lists are
// multiplied out into probes while that stays cheap, and the rest filter the entries found.
#pragma once

#include "classes/column_class.h"
#include "core/shapes/box_list.h"

namespace range3d {

// The longest list is always probed. Others join it up to this many probes in all.
constexpr size_t kMaxProbes = 1024;

// The regions of a condition with ANY.
class Alternatives {
public:
    void add(const Region& region);

private:
    friend class Part;

    BoxList possible_;
    BoxList sure_;
    bool is_exact_ = true;
    bool is_probed_ = false;
};

class Part {
public:
    Part() = default;
    Part(Form form, const Query& all) : form_(form), hull_(all) {}

    // These narrow it, and then prepare() comes before all else.
    void require(const Query& query) { hull_.intersect(query); }
    void require(const Region& region);
    void require_any(Alternatives list);
    void prepare(std::span<const Filter> filters);

    Form form() const { return form_; }

    // Holds every match.
    const Query& hull() const { return hull_; }

    // The probes' matches, once filtered, are all the matches, each once. A probe may be empty.
    size_t probe_count() const { return probe_count_; }
    Query probe(size_t number) const;

    // Without lists, a search that has no keys need only mark the entries outside sure() as unsure.
    bool has_lists() const { return !lists_.empty(); }
    Box sure() const { return is_exact_ ? Box::everything() : sure_; }

    // Each keeps the matches among the entries of its query, and marks the unsure ones. No page may
    // be locked.
    void filter_hull(Vec<Entry>& entries) const;
    void filter_probe(size_t number, Vec<Entry>& entries) const;

private:
    void mark_unsure(Vec<Entry>& entries) const;

    Form form_ = Form::kPoint;
    Query hull_;
    Box sure_ = Box::everything();
    bool is_exact_ = true;
    Vec<Alternatives> lists_;
    size_t probe_count_ = 1;
};

}  // namespace range3d
