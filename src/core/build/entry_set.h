// A builder works on sets of entries, which lie in memory if they fit, or else in a spill file.
//
// Builders recurse by splitting sets. A spilled set is split into spilled parts, until a part
// fits the workspace; it is loaded then, and everything below it is split in place.
#pragma once

#include <utility>

#include "core/build/workspace.h"

namespace range3d {

// The parts of a split from `first` up to, but without, `last`.
struct PartRange {
    size_t first = 0;
    size_t last = kMaxParts;

    bool contains(size_t part) const { return first <= part && part < last; }
};

class EntryClassifier {
public:
    virtual size_t part_of(const Entry& entry) const = 0;
};

struct Split;

class EntrySet {
public:
    EntrySet() = default;
    explicit EntrySet(std::span<Entry> entries, const ExtraTable& extras = {})
        : memory_(entries), extras_(extras), count_(entries.size()) {}

    // The first entries of a file that is only read, so that several processes can share it. Each
    // is followed by its extras.
    static EntrySet from_file(Workspace& workspace, SpillFile& file, uint64_t count);

    uint64_t count() const { return count_; }
    bool in_memory() const { return workspace_ == nullptr; }

    // Only for a set in memory.
    std::span<Entry> entries() const { return memory_; }
    const ExtraTable& extras() const { return extras_; }

    // Brings a spilled set into memory if it fits. That ends the life of the set loaded before.
    void load_if_fits();

    // Up to `count` entries, spread over the set and the same on every call.
    void sample(size_t count, Vec<Entry>& out) const;

    // Parts of equal size in AxisOrder; for a spilled set, of about equal size. The set remains
    // usable. Parts that are not wanted may be left empty.
    Split split(int axis, size_t parts, PartRange wanted = {});

    // Parts of any size, and no `starts`, of a set without extras. The set remains usable.
    Split split_by(const EntryClassifier& classifier, size_t parts);

    // Likewise, with a part before each of the ascending keys and one from the last on.
    Split split_at_keys(int axis, std::span<const Key> starts);

    template <typename Visit>
    void for_each(Visit visit) const {
        Vec<Entry> buffer;
        for (uint64_t first = 0; first < count_;) {
            const std::span<const Entry> stretch = stretch_at(first, buffer);
            for (const Entry& entry : stretch) visit(entry);
            first += stretch.size();
        }
        buffer.release();
    }

    Box bounding_box() const;

    // Gives the set's spill blocks back. It must not be used afterwards.
    void release();

    // Hands the set to whoever will release it, and leaves this one empty.
    EntrySet take() { return std::exchange(*this, EntrySet()); }

private:
    friend class EntryCollector;

    void read(uint64_t first, std::span<Entry> out, const ExtraTable& extras = {}) const;
    void append_block(Entry* entries, size_t count);
    std::span<const Entry> stretch_at(uint64_t first, Vec<Entry>& buffer) const;

    template <typename PartOf>
    void distribute(PartOf find_part, PartRange wanted, Vec<EntrySet>& parts);

    std::span<Entry> memory_;
    ExtraTable extras_;
    uint64_t count_ = 0;
    Workspace* workspace_ = nullptr;
    SpillFile* shared_file_ = nullptr;
    Vec<uint32_t> blocks_;  // all full but the last
};

struct Split {
    Vec<EntrySet> parts;
    Vec<Key> starts;  // the key at which each part after the first begins

    void release();
};

// Gathers the input of a build.
class EntryCollector {
public:
    explicit EntryCollector(Workspace& workspace);

    void add(const Entry& entry, std::span<const Word> extras = {}) {
        if (workspace_.memory_.size() == workspace_.memory_.capacity()) make_room();
        workspace_.memory_.push_back(entry);
        if (!extras.empty()) workspace_.records_.append(extras);
    }

    EntrySet finish();

private:
    void make_room();
    void spill();

    Workspace& workspace_;
    EntrySet spilled_;
};

}  // namespace range3d
