#include "core/build/entry_set.h"

#include "core/base/entry_digest.h"
#include "core/build/rank_split.h"

namespace range3d {
namespace {

// Parts then differ by about 6%.
constexpr size_t kSamplesPerPart = 256;

constexpr size_t kEntriesPerCheck = size_t{1} << 16;

// How many splitters are at or before the entry.
size_t part_of(const Entry& entry, const Vec<Entry>& splitters, int axis) {
    const Key key = entry.key[axis];
    const Entry* base = splitters.data();
    for (size_t length = splitters.size(); length > 1; length -= length / 2) {
        base += base[length / 2].key[axis] < key ? length / 2 : 0;
    }
    base += base->key[axis] < key ? 1 : 0;
    const Entry* end = splitters.end();
    if (base < end && base->key[axis] == key) {
        base = std::upper_bound(base, end, entry, AxisOrder{axis});
    }
    return static_cast<size_t>(base - splitters.data());
}

class ByKey final : public EntryClassifier {
public:
    ByKey(int axis, std::span<const Key> starts) : axis_(axis), starts_(starts) {}

    size_t part_of(const Entry& entry) const override {
        return count_up_to(entry.key[axis_], starts_);
    }

private:
    int axis_;
    std::span<const Key> starts_;
};

void partition_by(const EntryClassifier& classifier, std::span<Entry> entries, PartRange range,
                  Vec<EntrySet>& parts) {
    if (range.last - range.first == 1) {
        parts[range.first] = EntrySet(entries);
        return;
    }
    const size_t middle = (range.first + range.last) / 2;
    size_t seen = 0;
    const auto upper = std::partition(entries.begin(), entries.end(), [&](const Entry& entry) {
        if (++seen % kEntriesPerCheck == 0) host::check_interrupts();
        return classifier.part_of(entry) < middle;
    });
    partition_by(classifier, {entries.begin(), upper}, {range.first, middle}, parts);
    partition_by(classifier, {upper, entries.end()}, {middle, range.last}, parts);
}

}  // namespace

EntrySet EntrySet::from_file(Workspace& workspace, SpillFile& file, uint64_t count) {
    EntrySet set;
    set.count_ = count;
    set.workspace_ = &workspace;
    set.shared_file_ = &file;
    return set;
}

// The entries must lie within one block.
void EntrySet::read(uint64_t first, std::span<Entry> out, const ExtraTable& extras) const {
    host::check_interrupts();
    if (shared_file_ != nullptr) {
        workspace_->read(*shared_file_, first, out, extras);
        return;
    }
    const size_t block_entries = workspace_->block_entries();
    const uint64_t block = blocks_[first / block_entries];
    workspace_->read(workspace_->file_, block * block_entries + first % block_entries, out, extras);
}

// `entries` has room for a whole block.
void EntrySet::append_block(Entry* entries, size_t count) {
    host::check_interrupts();
    blocks_.push_back(workspace_->write_block(entries));
    count_ += count;
}

void EntrySet::load_if_fits() {
    if (in_memory() || count_ > workspace_->capacity()) return;
    const std::span<Entry> entries = workspace_->borrow(count_);
    const size_t block_entries = workspace_->block_entries();
    for (size_t first = 0; first < count_; first += block_entries) {
        read(first, entries.subspan(first, std::min<size_t>(block_entries, count_ - first)),
             workspace_->extras());
    }
    release();
    *this = EntrySet(entries, workspace_->extras());
}

void EntrySet::sample(size_t count, Vec<Entry>& out) const {
    out.resize(std::min<uint64_t>(count, count_));
    for (size_t i = 0; i < out.size(); i++) {
        const uint64_t start = part_start(count_, out.size(), i);
        // A random place in each stretch cannot fall in step with a pattern in the data.
        const uint64_t position =
            start + mix_bits(i + 1) % (part_start(count_, out.size(), i + 1) - start);
        if (in_memory()) {
            out[i] = memory_[position];
        } else {
            read(position, {&out[i], 1});
        }
    }
}

Split EntrySet::split(int axis, size_t parts, PartRange wanted) {
    Split split;
    Vec<Entry> samples;
    if (!in_memory())
        sample(std::min(parts * kSamplesPerPart, workspace_->capacity() / 4), samples);
    const std::span<Entry> ranked = in_memory() ? memory_ : samples.span();
    split_into_parts(ranked, parts, axis, extras_);

    Vec<Entry> splitters;
    for (size_t part = 0; part < parts; part++) {
        const size_t start = part_start(ranked.size(), parts, part);
        const size_t end = part_start(ranked.size(), parts, part + 1);
        split.parts.push_back(in_memory() ? EntrySet(ranked.subspan(start, end - start), extras_)
                                          : EntrySet());
        if (part == 0) continue;
        splitters.push_back(ranked.empty() ? Entry{} : ranked[start]);
        split.starts.push_back(splitters.back().key[axis]);
    }
    samples.release();
    if (!in_memory() && wanted.first < wanted.last) {
        const auto by_rank = [&](const Entry& entry) {
            return splitters.empty() ? 0 : part_of(entry, splitters, axis);
        };
        distribute(by_rank, wanted, split.parts);
    }
    splitters.release();
    return split;
}

Split EntrySet::split_by(const EntryClassifier& classifier, size_t parts) {
    Split split;
    split.parts.assign(parts, {});
    if (in_memory()) {
        partition_by(classifier, memory_, {0, parts}, split.parts);
    } else {
        distribute([&](const Entry& entry) { return classifier.part_of(entry); }, {}, split.parts);
    }
    return split;
}

Split EntrySet::split_at_keys(int axis, std::span<const Key> starts) {
    return split_by(ByKey(axis, starts), starts.size() + 1);
}

Box EntrySet::bounding_box() const {
    Box box = Box::nothing();
    for_each([&](const Entry& entry) { box.extend(Box::around(entry)); });
    return box;
}

std::span<const Entry> EntrySet::stretch_at(uint64_t first, Vec<Entry>& buffer) const {
    if (in_memory()) {
        host::check_interrupts();
        return memory_.subspan(first, std::min<uint64_t>(kEntriesPerCheck, count_ - first));
    }
    buffer.resize(std::min<uint64_t>(workspace_->block_entries(), count_ - first));
    read(first, buffer.span());
    return buffer.span();
}

template <typename PartOf>
void EntrySet::distribute(PartOf find_part, PartRange wanted, Vec<EntrySet>& parts) {
    const size_t block_entries = workspace_->block_entries();
    const std::span<Entry> buffers = workspace_->borrow((parts.size() + 1) * block_entries);
    std::fill(buffers.begin(), buffers.end(), Entry{});
    const ExtraTable extras = workspace_->extras();
    std::fill_n(extras.records, buffers.size() * extras.record_words, 0);
    size_t buffered[kMaxParts] = {};
    for (EntrySet& part : parts) part.workspace_ = workspace_;

    for (uint64_t first = 0; first < count_; first += block_entries) {
        const std::span<Entry> input =
            buffers.last(std::min<uint64_t>(block_entries, count_ - first));
        read(first, input, extras);
        for (const Entry& entry : input) {
            const size_t part = find_part(entry);
            if (!wanted.contains(part)) continue;
            Entry* buffer = &buffers[part * block_entries];
            std::ranges::copy(extras.of(entry), extras.of(buffer[buffered[part]]).begin());
            buffer[buffered[part]++] = entry;
            if (buffered[part] < block_entries) continue;
            parts[part].append_block(buffer, block_entries);
            buffered[part] = 0;
        }
    }
    for (size_t part = 0; part < parts.size(); part++) {
        if (buffered[part] == 0) continue;
        parts[part].append_block(&buffers[part * block_entries], buffered[part]);
    }
}

void EntrySet::release() {
    if (workspace_ != nullptr) workspace_->free_blocks_.append(blocks_.span());
    blocks_.release();
}

void Split::release() {
    for (EntrySet& part : parts) part.release();
    parts.release();
    starts.release();
}

EntryCollector::EntryCollector(Workspace& workspace) : workspace_(workspace) {
    spilled_.workspace_ = &workspace;
    workspace.release();
}

// Grows by whole blocks, and only as needed: the budget may be far above the input.
void EntryCollector::make_room() {
    Vec<Entry>& memory = workspace_.memory_;
    if (memory.capacity() == workspace_.capacity()) {
        spill();
    } else {
        workspace_.reserve(
            std::clamp(4 * memory.capacity(), workspace_.block_entries(), workspace_.capacity()));
    }
}

void EntryCollector::spill() {
    Vec<Entry>& memory = workspace_.memory_;
    const size_t block_entries = workspace_.block_entries();
    for (size_t first = 0; first < memory.size(); first += block_entries) {
        spilled_.append_block(&memory[first], std::min(block_entries, memory.size() - first));
    }
    memory.clear();
    workspace_.records_.clear();
}

EntrySet EntryCollector::finish() {
    if (spilled_.count() == 0) return EntrySet(workspace_.memory_.span(), workspace_.extras());
    spill();
    return spilled_;
}

}  // namespace range3d
