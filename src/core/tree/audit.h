// An audit reads a run's nodes and data pages for a check. It counts them, shows them to the
// visitor, and verifies what holds for each whatever its place in a tree.
#pragma once

#include "core/base/entry_digest.h"
#include "core/format/data_page.h"
#include "core/format/run_header.h"

namespace range3d {

class RunVisitor {
public:
    // Called for each data page, and at least once for each other page.
    virtual void visit_page(PageId page, PageKind kind) = 0;

    // Called once for each live entry.
    virtual void visit_entry(const Entry& entry, std::span<const Word> extras) = 0;
};

// Layers may disagree on what is dead only while a bulk delete has not finished with the run.
enum class DeadMarks : uint8_t { kSettled, kInFlux };

// A node that outlives further reads.
struct NodeCopy {
    Vec<Link> links;
    Vec<Key> keys;

    void release() {
        links.release();
        keys.release();
    }
};

class KeyFinder {
public:
    // Gives the entries that a coarse page has decoded their keys and extras. May read other pages.
    virtual void find_keys(PageId id, const DataPage& page, std::span<Entry> entries,
                           ExtraList& extras) = 0;
};

// Where a function takes a `parent`, that is the page that holds the link.
class Audit {
public:
    Audit(PageSource& source, const RunHeader& header, DeadMarks marks, RunVisitor& visitor,
          size_t record_words)
        : source_(source),
          header_(header),
          marks_(marks),
          visitor_(visitor),
          extras_(record_words) {}

    PageSource& source() const { return source_; }
    const RunHeader& header() const { return header_; }
    RunVisitor& visitor() const { return visitor_; }

    void require(bool condition, PageId page, const char* problem) const {
        if (!condition) source_.report_damage(page, problem);
    }
    void require_same(const EntryDigest& a, const EntryDigest& b, PageId page,
                      const char* other_entries, const char* other_marks) const;

    NodeCopy read_node(const Link& link, PageId parent);

    // All entries, dead ones included. They, is_live() and extras_of() are valid until the next
    // data page. Without a finder, the page must be exact.
    std::span<const Entry> read_data_page(const Link& link, PageId parent, uint8_t layer,
                                          KeyFinder* finder = nullptr);
    bool is_live(size_t entry) const { return test_bit(live_.bitmap, entry); }
    std::span<const Word> extras_of(size_t entry) const { return extras_.of(numbered_[entry]); }
    bool has_extras() const { return extras_.is_wanted(); }

    void require_all_read(PageId header, const PatternCounts& patterns) const;

private:
    PageSource& source_;
    const RunHeader& header_;
    DeadMarks marks_;
    RunVisitor& visitor_;
    uint64_t nodes_ = 0;
    uint64_t data_pages_ = 0;
    PatternCounts patterns_{};
    Vec<Entry> entries_;
    ExtraList extras_;
    Vec<Entry> numbered_;  // as the list knows them
    Selection live_{};
};

}  // namespace range3d
