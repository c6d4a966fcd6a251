#include "core/build/rank_split.h"

#include <cmath>

#include "core/base/entry_digest.h"

namespace range3d {
namespace {

constexpr size_t kBlock = 64;
constexpr size_t kSampledRange = 200;

// Bad pivots this often mean an adversarial order, which random ones undo.
constexpr uint64_t kMaxRounds = 48;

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
template <typename Swap>
Entry* partition(Entry* first, Entry* last, BeforePivot before, Swap swap) {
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
            swap(first[left[left_next++]], *(last - right[right_next++]));
        }
        if (left_next == left_end) first += kBlock;
        if (right_next == right_end) last -= kBlock;
    }

    Entry* boundary = first;
    for (Entry* entry = first; entry < last; entry++) {
        const bool goes_left = before(*entry);
        swap(*entry, *boundary);
        boundary += static_cast<size_t>(goes_left);
    }
    return boundary;
}

template <typename Swap>
void select(std::span<Entry> entries, size_t rank, int axis, Swap swap);

// Moves a pivot to the front. As in Floyd and Rivest's selection it is aimed just past the rank,
// on the side of the middle, so that the next round has little left.
template <typename Swap>
void choose_pivot(std::span<Entry> entries, size_t rank, int axis, Swap swap) {
    const size_t count = entries.size();
    if (count < kSampledRange) {
        swap(entries[0], entries[count / 2]);
        return;
    }
    const auto samples = static_cast<size_t>(2 * std::sqrt(static_cast<double>(count)));
    for (size_t i = 1; i < samples; i++) swap(entries[i], entries[i * (count / samples)]);

    const size_t expected = rank * samples / count;
    const auto margin = static_cast<size_t>(
        1 + std::sqrt(static_cast<double>(std::min(expected, samples - expected))));
    const size_t aim = 2 * rank < count ? std::min(expected + margin, samples / 2)
                                        : std::max(expected - margin, samples / 2);
    select(entries.first(samples), aim, axis, swap);
    swap(entries[0], entries[aim]);
}

template <typename Swap>
void select(std::span<Entry> entries, size_t rank, int axis, Swap swap) {
    for (uint64_t round = 0; entries.size() > 1; round++) {
        if (entries.size() >= kSampledRange) host::check_interrupts();
        if (round < kMaxRounds) {
            choose_pivot(entries, rank, axis, swap);
        } else {
            swap(entries[0], entries[mix_bits(round) % entries.size()]);
        }
        Entry* first = entries.data();
        Entry* pivot =
            partition(first + 1, first + entries.size(), BeforePivot(*first, axis), swap) - 1;
        swap(*first, *pivot);

        const auto pivot_rank = static_cast<size_t>(pivot - first);
        if (pivot_rank == rank) return;
        if (rank < pivot_rank) {
            entries = entries.first(pivot_rank);
        } else {
            entries = entries.subspan(pivot_rank + 1);
            rank -= pivot_rank + 1;
        }
    }
}

void split_parts(std::span<Entry> all, size_t parts, size_t first, size_t last, int axis,
                 const ExtraTable& extras) {
    if (last - first < 2) return;
    const size_t middle = (first + last) / 2;
    const size_t end = part_start(all.size(), parts, last);
    const size_t rank = part_start(all.size(), parts, middle);
    // An earlier split has put the least entry of the range first, where it must stay.
    const size_t begin = part_start(all.size(), parts, first) + (first > 0 ? 1 : 0);
    if (rank >= begin) split_at_rank(all.subspan(begin, end - begin), rank - begin, axis, extras);
    split_parts(all, parts, first, middle, axis, extras);
    split_parts(all, parts, middle, last, axis, extras);
}

}  // namespace

void split_at_rank(std::span<Entry> entries, size_t rank, int axis, const ExtraTable& extras) {
    if (rank >= entries.size()) return;
    if (extras.record_words == 0) {
        select(entries, rank, axis, [](Entry& a, Entry& b) { std::swap(a, b); });
        return;
    }
    select(entries, rank, axis, [extras](Entry& a, Entry& b) {
        std::swap(a, b);
        const std::span<Word> first = extras.of(a);
        const std::span<Word> second = extras.of(b);
        for (size_t i = 0; i < first.size(); i++) std::swap(first[i], second[i]);
    });
}

void split_into_parts(std::span<Entry> entries, size_t parts, int axis, const ExtraTable& extras) {
    if (!entries.empty()) split_parts(entries, parts, 0, parts, axis, extras);
}

}  // namespace range3d
