#include "core/shapes/figure.h"

namespace range3d {
namespace {

bool holds(const Rectangle& box, Vertex place) {
    return box.x.lo <= place.x && place.x <= box.x.hi && box.y.lo <= place.y && place.y <= box.y.hi;
}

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

// For a whole ring, that is how often it winds around the place.
int Figure::crossings_right_of(Vertex place, const Node& node) const {
    int crossings = 0;
    for (const Node& child : tree_.children_of(node)) {
        if (holds(child.box, place)) {
            crossings += crossings_right_of(place, child);
        } else if (child.box.x.lo > place.x) {
            // All its crossings are to the right, so its ends tell their sum.
            const std::span<const Vertex> vertices = tree_.vertices_of(child);
            crossings += rise_past(place, vertices.front(), vertices.back());
        }
    }
    if (node.child_count > 0) return crossings;

    const std::span<const Vertex> vertices = tree_.vertices_of(node);
    for (size_t i = 1; i < vertices.size(); i++) {
        const Vertex from = vertices[i - 1];
        const Vertex to = vertices[i];
        const int rise = rise_past(place, from, to);
        const double leftness =
            (to.x - from.x) * (place.y - from.y) - (to.y - from.y) * (place.x - from.x);
        crossings += leftness * rise > 0 ? rise : 0;
    }
    return crossings;
}

void Figure::find_rings(Vertex place, const Node& node, Cover& cover) const {
    if (!holds(node.box, place)) return;
    if (node.chain == EdgeTree::kNoChain) {
        for (const Node& child : tree_.children_of(node)) find_rings(place, child, cover);
        return;
    }
    const int winding =
        chains_[node.chain].role == Role::kLine ? 0 : crossings_right_of(place, node);
    if (winding == 0) return;
    cover.is_tangled |= std::abs(winding) > 1 || cover.count == Cover::kMaxRings;
    if (!cover.is_tangled) cover.rings[cover.count++] = node.chain;
}

// Untangled, each hole comes right after its shell, and one shell at most is left without a hole.
Figure::Cover Figure::cover_of(Vertex place) const {
    Cover cover;
    if (!has_area_) return cover;
    find_rings(place, tree_.root(), cover);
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
    double squares[EdgeTree::kFanOut];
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
