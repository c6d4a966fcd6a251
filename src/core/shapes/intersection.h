// An intersection is the shape of all of a search's unions and other shapes together.
//
// A union's boxes may lie far apart and suit different routes. So the intersection can be searched
// in pieces, each of which takes one box from each of the longest unions.
#pragma once

#include <functional>

#include "core/shapes/union.h"

namespace range3d {

// The longest union is always split. Others join it up to this many pieces in all.
constexpr size_t kMaxPieces = 1024;

class Intersection final : public Shape {
public:
    // These narrow the region to the union or the shape. This must then stay where it is.
    void add(Union& list, Region& region);
    void add(const Shape& shape, Region& region);

    Overlap classify(const Box& box) const override;
    bool needs_keys() const override { return !members_.empty(); }
    AxisSet outline_axes() const override { return outline_axes_; }

    size_t piece_count() const { return piece_count_; }

    // Every match is in one piece.
    class Piece final : public Shape {
    public:
        Piece(const Intersection& whole, size_t number) : whole_(&whole), number_(number) {}

        // Of a query that has the whole for its shape. It may be empty, and points to this.
        Query part_of(Query query) const;

        Overlap classify(const Box& box) const override;
        bool needs_keys() const override;
        bool may_share(const Box& box) const override;
        AxisSet outline_axes() const override { return whole_->outline_axes_; }

    private:
        const Intersection* whole_;
        size_t number_;  // has a digit for each union that is split, which picks one of its boxes
    };

private:
    struct Member {
        const Union* list;
        bool is_split;
    };

    Overlap ask_shapes(const Box& box) const;

    Vec<Member> members_;
    Vec<std::reference_wrapper<const Shape>> shapes_;
    AxisSet outline_axes_ = 0;
    size_t piece_count_ = 1;
};

}  // namespace range3d
