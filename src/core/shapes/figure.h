// A figure is some lines, or some polygons with holes. It tells which edges are near a place, and
// whether the place is in its area.
//
// Programs differ on the area of a polygon whose rings cross or overlap. Where they could, the
// figure calls a place tangled, and gives no answer. So it needs no test for validity.
#pragma once

#include "core/base/target.h"
#include "core/shapes/probe.h"

namespace range3d {

class Figure final : public Outline {
public:
    // Whether all its vertices may have such coordinates. Their differences then neither overflow
    // nor underflow when multiplied.
    static bool admits(Vertex vertex) { return admits(vertex.x) && admits(vertex.y); }

    // A hole belongs to the last shell before it. Both end on their first vertex.
    enum class Role : uint8_t { kLine, kShell, kHole };

    // As for an EdgeTree.
    void reserve(size_t vertices) { tree_.reserve(vertices); }
    void add(Vertex vertex) { tree_.add(vertex); }
    void end_chain(Role role);
    void build();

    const Rectangle& bounds() const { return tree_.root().box; }
    bool has_area() const { return has_area_; }

    // Rounding may put a place on either side of an edge that is no farther than this.
    double error() const { return error_; }

    // The rings around a place.
    struct Cover {
        static constexpr size_t kMaxRings = 16;

        // If not, no ring is within the tolerance. If one is within the error, the rest is a guess.
        bool may_touch_ring = false;

        bool is_tangled = false;  // which changes only across a ring
        bool is_in_area = false;
        size_t count = 0;
        uint32_t rings[kMaxRings];

        bool has(uint32_t ring) const { return std::count(rings, rings + count, ring) > 0; }
    };
    Cover cover_of(Vertex place, double tolerance = 0) const;

    // May also be true of a rectangle whose corner is somewhat farther.
    bool has_edge_within(const Probe& probe, double distance) const;

    // For a place outside the area. It counts only the edges that the area lies behind, as seen
    // from there: those of a hole around the place, and of a shell that is not.
    bool has_facing_edge_within(Vertex place, const Cover& cover, double distance) const;

    double distance_to(const Rectangle& rectangle, double limit) const override;

private:
    using Node = EdgeTree::Node;

    struct Chain {
        Role role;
        uint32_t shell;
    };

    static bool admits(double coordinate) {
        return coordinate == 0 ||
               (std::fabs(coordinate) >= 1e-60 && std::fabs(coordinate) <= kMaxLength);
    }

    class RingSearch;

    template <typename Counts>
    bool find_edge(const Probe& probe, double square, const Node& node, Counts counts) const;
    void find_nearest(const Probe& probe, const Node& node, double& least_square) const;

    EdgeTree tree_;
    Vec<Chain> chains_;
    bool has_area_ = false;
    double error_ = 0;
};

}  // namespace range3d
