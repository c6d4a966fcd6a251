#include "core/build/rank_split.h"

#include <cmath>

#include "core/base/host.h"

namespace range3d {
namespace {

constexpr size_t kBlock = 64;
constexpr size_t kTinyRange = 8;
constexpr size_t kSampledRange = 200;

// Bad pivots this often mean an adversarial order, which the library handles.
constexpr int kMaxRounds = 48;

// Whether an entry precedes the pivot. The only branch is on a tie, which is rare or constant.
class BeforePivot {
public:
    BeforePivot(const Entry& pivot, int axis) : pivot_(pivot), key_(pivot.key[axis]), axis_(axis) {}

    bool operator()(const Entry& entry) const {
        if (entry.key[axis_] == key_) [[unlikely]] {
            return AxisOrder{axis_}(entry, pivot_);
        }
        return entry.key[axis_] < key_;
    }

private:
    const Entry& pivot_;
    Key key_;
    int axis_;
};

// Edelkamp and Weiss's block partition: note the misplaced entries of a block at each end, then
// swap them in pairs.
Entry* partition(Entry* first, Entry* last, BeforePivot before) {
    uint8_t left[kBlock];
    uint8_t right[kBlock];
    size_t left_next = 0;
    size_t left_end = 0;
    size_t right_next = 0;
    size_t right_end = 0;
    while (static_cast<size_t>(last - first) >= 2 * kBlock) {
        if (left_next == left_end) {
            left_next = left_end = 0;
            for (size_t i = 0; i < kBlock; i++) {
                left[left_end] = static_cast<uint8_t>(i);
                left_end += static_cast<size_t>(!before(first[i]));
            }
        }
        if (right_next == right_end) {
            right_next = right_end = 0;
            for (size_t i = 1; i <= kBlock; i++) {
                right[right_end] = static_cast<uint8_t>(i);
                right_end += static_cast<size_t>(before(*(last - i)));
            }
        }
        for (size_t n = std::min(left_end - left_next, right_end - right_next); n > 0; n--) {
            std::swap(first[left[left_next++]], *(last - right[right_next++]));
        }
        if (left_next == left_end) first += kBlock;
        if (right_next == right_end) last -= kBlock;
    }

    Entry* boundary = first;
    for (Entry* entry = first; entry < last; entry++) {
        const bool goes_left = before(*entry);
        std::swap(*entry, *boundary);
        boundary += static_cast<size_t>(goes_left);
    }
    return boundary;
}

// Moves a pivot to the front. As in Floyd and Rivest's selection it is aimed just past the rank,
// on the side of the middle, so that the next round has little left.
void choose_pivot(std::span<Entry> entries, size_t rank, int axis) {
    const size_t count = entries.size();
    if (count < kSampledRange) {
        std::swap(entries[0], entries[count / 2]);
        return;
    }
    const auto samples = static_cast<size_t>(2 * std::sqrt(static_cast<double>(count)));
    for (size_t i = 1; i < samples; i++) std::swap(entries[i], entries[i * (count / samples)]);

    const size_t expected = rank * samples / count;
    const auto margin = static_cast<size_t>(
        1 + std::sqrt(static_cast<double>(std::min(expected, samples - expected))));
    const size_t aim = 2 * rank < count ? std::min(expected + margin, samples / 2)
                                        : std::max(expected - margin, samples / 2);
    split_at_rank(entries.first(samples), aim, axis);
    std::swap(entries[0], entries[aim]);
}

void split_parts(std::span<Entry> all, size_t parts, size_t first, size_t last, int axis) {
    if (last - first < 2) return;
    const size_t middle = (first + last) / 2;
    const size_t end = part_start(all.size(), parts, last);
    const size_t rank = part_start(all.size(), parts, middle);
    // An earlier split has put the least entry of the range first, where it must stay.
    const size_t begin = part_start(all.size(), parts, first) + (first > 0 ? 1 : 0);
    if (rank >= begin) split_at_rank(all.subspan(begin, end - begin), rank - begin, axis);
    split_parts(all, parts, first, middle, axis);
    split_parts(all, parts, middle, last, axis);
}

}  // namespace

void split_at_rank(std::span<Entry> entries, size_t rank, int axis) {
    for (int round = 0; entries.size() > kTinyRange && round < kMaxRounds; round++) {
        if (entries.size() >= kSampledRange) host::check_interrupts();
        choose_pivot(entries, rank, axis);
        Entry* first = entries.data();
        Entry* pivot = partition(first + 1, first + entries.size(), BeforePivot(*first, axis)) - 1;
        std::swap(*first, *pivot);

        const auto pivot_rank = static_cast<size_t>(pivot - first);
        if (pivot_rank == rank) return;
        if (rank < pivot_rank) {
            entries = entries.first(pivot_rank);
        } else {
            entries = entries.subspan(pivot_rank + 1);
            rank -= pivot_rank + 1;
        }
    }
    std::nth_element(entries.data(), entries.data() + rank, entries.data() + entries.size(),
                     AxisOrder{axis});
}

void split_into_parts(std::span<Entry> entries, size_t parts, int axis) {
    if (!entries.empty()) split_parts(entries, parts, 0, parts, axis);
}

}  // namespace range3d
