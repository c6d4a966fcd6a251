// Feeds each input to the reader of PostGIS's shapes, and searches the figure if it gives one.
#include <cstdio>
#include <cstdlib>

#include "core/shapes/vicinity.h"
#include "support/memory_host.h"
#include "types/postgis_figure.h"

#define REQUIRE(condition)                                               \
    do {                                                                 \
        if (!(condition)) {                                              \
            std::fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
            std::abort();                                                \
        }                                                                \
    } while (false)

namespace range3d {
namespace {

Box box_of(Interval x, Interval y) {
    return {{float_key(x.lo), float_key(y.lo), 0}, {float_key(x.hi), float_key(y.hi), 0}};
}

// What is said of a cell must hold for its corners.
void check_cell(const Figure& figure, const Vicinity& shape, Interval x, Interval y) {
    const Overlap overlap = shape.classify(box_of(x, y));
    const double distance = figure.distance_to({x, y}, HUGE_VAL);
    REQUIRE(distance >= 0);
    for (const double corner_x : {x.lo, x.hi}) {
        for (const double corner_y : {y.lo, y.hi}) {
            const Rectangle corner = {{corner_x, corner_x}, {corner_y, corner_y}};
            const Overlap own = shape.classify(box_of(corner.x, corner.y));
            REQUIRE(overlap == Overlap::kAcross || own == Overlap::kAcross || own == overlap);
            REQUIRE(distance <= figure.distance_to(corner, HUGE_VAL));
        }
    }
}

void check_figure(const Figure& figure) {
    constexpr int kCells = 5;
    const auto cell = [](Interval side, int number) {
        const double width = (side.hi - side.lo) / (kCells - 2);
        return Interval{side.lo + width * (number - 1), side.lo + width * number};
    };
    const Rectangle bounds = figure.bounds();
    for (const double radius : {0.0, (bounds.x.hi - bounds.x.lo) / 4}) {
        const Vicinity shape(figure, radius);
        for (int i = 0; i < kCells * kCells; i++)
            check_cell(figure, shape, cell(bounds.x, i / kCells), cell(bounds.y, i % kCells));
    }
}

}  // namespace
}  // namespace range3d

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    for (const size_t dimensions : {2, 3, 4}) {
        const range3d::testing::HostScope scope;
        const range3d::PostgisFigure read =
            range3d::read_figure(std::as_bytes(std::span(data, size)), dimensions);
        REQUIRE(scope.peak_bytes() <= 4096 + 32 * size);
        if (read.figure != nullptr) range3d::check_figure(*read.figure);
    }
    return 0;
}
