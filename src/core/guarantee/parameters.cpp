#include "core/guarantee/parameters.h"

#include <cmath>

namespace range3d {
namespace {

// Any f up to 1/2 keeps a node's table of cut-offs within a page. A larger one saves levels of the
// z-tree, and costs boundaries and reductions in every small set.
constexpr double kFanoutExponent = 0.375;

// Ties can double the size of a slab, which must still be less than its parent.
constexpr size_t kMinFanout = 4;

// ColumnFormat::choose() never takes more than whole keys and a bitmap of NULLs.
size_t most_words_for(size_t entries) {
    DataPageFormat format{};
    format.count = static_cast<uint16_t>(entries);
    format.rows.buckets = static_cast<uint16_t>(2 * entries);
    format.rows.lower_width = static_cast<uint8_t>(kRowBits + 1 - std::bit_width(2 * entries));
    for (ColumnFormat& column : format.columns) {
        column.width = kWordBits;
        column.has_nulls = 1;
    }
    return format.words();
}

size_t entries_that_always_fit(size_t page_words) {
    size_t entries = 1;
    while (entries < kMaxPageEntries && most_words_for(entries + 1) <= page_words) entries++;
    return entries;
}

}  // namespace

GuaranteeParameters::GuaranteeParameters(size_t page_words)
    : block(entries_that_always_fit(page_words)),
      fanout(std::clamp<size_t>(std::lround(std::pow(block, kFanoutExponent)), kMinFanout,
                                kMaxSlabs)) {}

}  // namespace range3d
