#include "types/postgis_figure.h"

namespace range3d {
namespace {

enum Type : uint32_t {
    kPoint = 1,
    kLine = 2,
    kPolygon = 3,
    kMultiPoint = 4,
    kMultiPolygon = 6,
    kArcs = 8,
    kTriangle = 14,
    kLastType = 15,
};

// PostGIS's own parsers stop at 200.
constexpr int kMaxDepth = 256;

// Before 3.5, a test of a point against a ring leaves out edges that are shorter than 1e-12.
bool may_be_skipped(Vertex from, Vertex to) {
    constexpr double kShort = 2e-12;
    return from.y != to.y && std::fabs(to.y - from.y) < kShort && std::fabs(to.x - from.x) < kShort;
}

class Reader {
public:
    Reader(std::span<const std::byte> body, size_t dimensions)
        : left_(body), point_bytes_(dimensions * sizeof(double)) {
        figure_->reserve(body.size() / point_bytes_);
    }

    PostgisFigure read() {
        read_geometry(0, 0);
        const bool has_figure = is_bounded_ && is_plain_;
        if (has_figure) figure_->build();
        return {has_figure ? figure_ : nullptr, is_bounded_, is_bounded_in_z_};
    }

private:
    using Role = Figure::Role;

    // Empty if the body ends before.
    std::span<const std::byte> take(uint64_t bytes) {
        is_bounded_ = is_bounded_ && bytes <= left_.size();
        const std::span<const std::byte> taken = left_.first(is_bounded_ ? bytes : 0);
        left_ = left_.subspan(taken.size());
        return taken;
    }

    template <typename T>
    static T load(std::span<const std::byte> bytes, size_t offset = 0) {
        T value = {};
        if (!bytes.empty()) std::memcpy(&value, &bytes[offset], sizeof(T));
        return value;
    }

    // `only_type` is what a plain geometry's member would be.
    void read_geometry(int depth, uint32_t only_type) {
        const auto type = load<uint32_t>(take(sizeof(uint32_t)));
        const auto count = load<uint32_t>(take(sizeof(uint32_t)));
        is_bounded_ = is_bounded_ && type >= kPoint && type <= kLastType && depth < kMaxDepth;
        is_plain_ =
            is_plain_ && count > 0 && (depth == 0 ? type <= kMultiPolygon : type == only_type);
        if (type == kPoint || type == kLine || type == kArcs || type == kTriangle) {
            is_plain_ = is_plain_ && (type == kPoint) == (count == 1);
            read_chain(count, Role::kLine);
        } else if (type == kPolygon) {
            const std::span<const std::byte> sizes =
                take((uint64_t{count} + count % 2) * sizeof(uint32_t));
            for (size_t i = 0; i < count && is_bounded_; i++)
                read_chain(load<uint32_t>(sizes, i * sizeof(uint32_t)),
                           i == 0 ? Role::kShell : Role::kHole);
        } else {
            for (uint32_t i = 0; i < count && is_bounded_; i++)
                read_geometry(depth + 1, type - kMultiPoint + kPoint);
        }
    }

    void read_chain(uint32_t count, Role role) {
        constexpr size_t kUninterrupted = 4096;
        const std::span<const std::byte> points = take(uint64_t{count} * point_bytes_);
        const auto first = load<Vertex>(points);
        Vertex last = first;
        for (size_t i = 0; i < count && is_bounded_; i++) {
            if (i % kUninterrupted == 0) host::check_interrupts();
            const auto vertex = load<Vertex>(points, i * point_bytes_);
            is_bounded_ = std::isfinite(vertex.x) && std::isfinite(vertex.y);
            if (point_bytes_ > sizeof(Vertex))
                is_bounded_in_z_ &=
                    std::isfinite(load<double>(points, i * point_bytes_ + sizeof(Vertex)));
            is_plain_ = is_plain_ && Figure::admits(vertex) &&
                        (role == Role::kLine || !may_be_skipped(last, vertex));
            if (is_plain_) figure_->add(vertex);
            last = vertex;
        }
        const bool is_ring = count >= 4 && last.x == first.x && last.y == first.y;
        is_plain_ = is_plain_ && is_bounded_ && (role == Role::kLine || is_ring);
        if (!is_plain_) return;
        // A point is an edge of no length.
        if (count == 1) figure_->add(first);
        figure_->end_chain(role);
    }

    std::span<const std::byte> left_;
    size_t point_bytes_;
    Figure* figure_ = make<Figure>();
    bool is_plain_ = true;
    bool is_bounded_ = true;
    bool is_bounded_in_z_ = true;
};

}  // namespace

PostgisFigure read_figure(std::span<const std::byte> body, size_t dimensions) {
    return Reader(body, dimensions).read();
}

}  // namespace range3d
