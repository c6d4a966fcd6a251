#include "core/shapes/figure.h"

namespace range3d {
namespace {

// 1 if a way between the two passes the place's height upwards, and -1 if downwards.
int rise_past(Vertex place, Vertex from, Vertex to) {
    return static_cast<int>(to.y > place.y) - static_cast<int>(from.y > place.y);
}

}  // namespace

void Figure::end_chain(Role role) {
    tree_.end_chain();
    const auto number = static_cast<uint32_t>(chains_.size());
    chains_.push_back({role, role == Role::kHole ? chains_.back().shell : number});
    has_area_ |= role != Role::kLine;
}

void Figure::build() {
    tree_.build();
    const auto [x, y] = bounds();
    error_ = kRounding * std::max({-x.lo, x.hi, -y.lo, y.hi, 1e-60});
}

// Follows a ray from a place to the right, through the nodes that are around the place.
class Figure::RingSearch {
public:
    RingSearch(const Figure& figure, Vertex place, double tolerance, Cover& cover)
        : figure_(figure), place_(place), tolerance_(tolerance), cover_(cover) {}

    void find_rings(const Node& node) {
        if (!is_around(node.box)) return;
        if (node.chain == EdgeTree::kNoChain) {
            for (const Node& child : figure_.tree_.children_of(node)) find_rings(child);
            return;
        }
        const int winding =
            figure_.chains_[node.chain].role == Role::kLine ? 0 : crossings_in(node);
        if (winding == 0) return;
        cover_.is_tangled |= std::abs(winding) > 1 || cover_.count == Cover::kMaxRings;
        if (!cover_.is_tangled) cover_.rings[cover_.count++] = node.chain;
    }

private:
    // Here and below, the outcomes are hard to predict, so there are few branches.
    bool is_around(const Rectangle& box) const {
        return std::max(std::max(box.x.lo - place_.x, place_.x - box.x.hi),
                        std::max(box.y.lo - place_.y, place_.y - box.y.hi)) <= tolerance_;
    }

    // For a whole ring, that is how often it winds around the place.
    int crossings_in(const Node& node) {
        if (node.child_count == 0) return crossings_of(figure_.tree_.vertices_of(node));
        int crossings = 0;
        for (const Node& child : figure_.tree_.children_of(node)) {
            if (is_around(child.box)) {
                crossings += crossings_in(child);
                continue;
            }
            // If it lies to the right, so do all its crossings, and its ends tell their sum.
            const std::span<const Vertex> vertices = figure_.tree_.vertices_of(child);
            crossings += static_cast<int>(child.box.x.lo > place_.x) *
                         rise_past(place_, vertices.front(), vertices.back());
        }
        return crossings;
    }

    int crossings_of(std::span<const Vertex> vertices) {
        int crossings = 0;
        double clearance = HUGE_VAL;
        for (size_t i = 1; i < vertices.size(); i++) {
            const Vertex from = vertices[i - 1];
            const Vertex edge = {vertices[i].x - from.x, vertices[i].y - from.y};
            const double leftness = edge.x * (place_.y - from.y) - edge.y * (place_.x - from.x);
            const int rise = rise_past(place_, from, vertices[i]);
            crossings += static_cast<int>(leftness * rise > 0) * rise;
            // That is the distance from the edge's line, times its length.
            clearance = std::min(clearance, std::fabs(leftness) - tolerance_ * (std::fabs(edge.x) +
                                                                                std::fabs(edge.y)));
        }
        cover_.may_touch_ring |= clearance <= 0;
        return crossings;
    }

    const Figure& figure_;
    Vertex place_;
    double tolerance_;
    Cover& cover_;
};

// Untangled, each hole comes right after its shell, and one shell at most is left without a hole.
Figure::Cover Figure::cover_of(Vertex place, double tolerance) const {
    Cover cover;
    if (!has_area_) return cover;
    RingSearch(*this, place, tolerance, cover).find_rings(tree_.root());
    if (cover.count > 1) std::sort(cover.rings, cover.rings + cover.count);
    int depth = 0;
    for (size_t i = 0; i < cover.count; i++) {
        const Chain& ring = chains_[cover.rings[i]];
        const bool is_hole = ring.role == Role::kHole;
        cover.is_tangled |= is_hole && (i == 0 || cover.rings[i - 1] != ring.shell);
        depth += is_hole ? -1 : 1;
    }
    cover.is_tangled |= depth > 1;
    cover.is_in_area = depth > 0;
    return cover;
}

// The node's box is within the distance.
template <typename Counts>
bool Figure::find_edge(const Probe& probe, double square, const Node& node, Counts counts) const {
    for (const Node& child : tree_.children_of(node)) {
        if (probe.square_to(child.box) <= square && find_edge(probe, square, child, counts))
            return true;
    }
    if (node.child_count > 0 || !counts(node.chain)) return false;
    const std::span<const Vertex> vertices = tree_.vertices_of(node);
    for (size_t i = 1; i < vertices.size(); i++) {
        if (probe.square_to(vertices[i - 1], vertices[i]) <= square) return true;
    }
    return false;
}

bool Figure::has_edge_within(const Probe& probe, double distance) const {
    return find_edge(probe, distance * distance, tree_.root(), [](uint32_t) { return true; });
}

bool Figure::has_facing_edge_within(Vertex place, const Cover& cover, double distance) const {
    return find_edge(Probe(place), distance * distance, tree_.root(), [&](uint32_t chain) {
        return cover.has(chain) == (chains_[chain].role == Role::kHole);
    });
}

void Figure::find_nearest(const Probe& probe, const Node& node, double& least_square) const {
    if (node.child_count == 0) {
        const std::span<const Vertex> vertices = tree_.vertices_of(node);
        for (size_t i = 1; i < vertices.size(); i++)
            least_square = std::min(least_square, probe.square_to(vertices[i - 1], vertices[i]));
        return;
    }
    const std::span<const Node> children = tree_.children_of(node);
    double squares[EdgeTree::kFanOut] = {};
    for (size_t i = 0; i < children.size(); i++) squares[i] = probe.square_to(children[i].box);
    for (;;) {
        double* nearest = std::min_element(squares, squares + children.size());
        if (*nearest >= least_square) return;
        *nearest = HUGE_VAL;
        find_nearest(probe, children[nearest - squares], least_square);
    }
}

double Figure::distance_to(const Rectangle& rectangle, double limit) const {
    host::check_interrupts();
    const Probe probe(rectangle);
    const Cover cover = cover_of(probe.middle());
    if (cover.is_in_area || cover.is_tangled) return 0;
    const double beyond_limit = 1.01 * limit + 4 * error_;
    double least_square = beyond_limit * beyond_limit;
    find_nearest(probe, tree_.root(), least_square);
    // Twice the room keeps a rectangle below each of its points, however those are rounded.
    const double room = probe.is_point() ? 1 : 2;
    return std::max(0.0, std::sqrt(least_square) * (1 - room * kRounding) - room * error_);
}

}  // namespace range3d
