// Each kind of damage, and what check_run() and the scans say of it.
#include <gtest/gtest.h>

#include "core/layers/layered_priority_tree.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

#define EXPECT_DAMAGE(statement, words)                                                        \
    try {                                                                                      \
        statement;                                                                             \
        ADD_FAILURE() << "no damage was reported";                                             \
    } catch (const Damage& damage) {                                                           \
        EXPECT_NE(std::string(damage.what()).find(words), std::string::npos) << damage.what(); \
    }

class RunCheckTest : public ::testing::Test {
protected:
    RunCheckTest() { run_.build(entries_, {.small_set_pages = 2}); }

    std::span<Link> links(const Link& link) {
        const std::span<const Link> links = TreeNode(run_, link.to).links();
        return {const_cast<Link*>(links.data()), links.size()};
    }
    std::span<Key> keys(const Link& link) {
        const std::span<const Key> keys = TreeNode(run_, link.to).keys();
        return {const_cast<Key*>(keys.data()), keys.size()};
    }
    NodeHeader& node_header(const Link& link) {
        return reinterpret_cast<NodeHeader&>(run_.pages[link.to.page].words[link.to.offset]);
    }
    DataPageFormat& format(const Link& link) {
        return reinterpret_cast<DataPageFormat&>(run_.pages[link.to.page].words[0]);
    }

    Link& y_root() { return run_.header().root; }
    Link& z_root() { return links(y_root())[0]; }
    Link& priority_root() { return links(z_root())[0]; }

    // A data page under the link, in its deepest layer.
    Link& last_page(Link& link) {
        return link.to.kind == NodeKind::kDataPage ? link : last_page(links(link).back());
    }

    // Gives the page's entries other rows, which no bounding box shows.
    void change_rows(const Link& link) {
        std::vector<Entry> entries = run_.entries_of(link.to.page);
        for (Entry& entry : entries) entry.tag = entry.row() - 1;
        PagePlan changed(entries, kinds_of(Dataset::kUniform));
        changed.format.layer = format(link).layer;
        run_.pages[link.to.page].words.resize(changed.format.words());
        changed.encode(entries, run_.pages[link.to.page].words.data());
    }

    // Applies the damage to a sound run.
    void expect_report(const char* words, const std::function<void()>& damage) {
        const std::vector<MemoryRun::Page> sound = run_.pages;
        damage();
        EXPECT_DAMAGE(run_.check(), words);
        run_.pages = sound;
    }

    // Likewise for damage that a scan must notice as well.
    void expect_scan_report(const char* words, const std::function<void()>& damage) {
        expect_report(words, [&] {
            damage();
            EXPECT_DAMAGE(run_.search_on({}, {}), words);
        });
    }

    HostScope scope_;
    const std::vector<Entry> entries_ = generate(Dataset::kUniform, 3000);
    MemoryRun run_{128};
};

TEST_F(RunCheckTest, VisitsEveryPageAndEachLiveEntryOnce) {
    const auto is_dead = [](const Entry& entry) { return entry.row() % 4 == 0; };
    run_.mark_dead(is_dead);
    std::vector<Entry> live = entries_;
    std::erase_if(live, is_dead);

    Recorder recorder;
    const RunCounts counts = check_run(run_, MemoryRun::kHeader, DeadMarks::kSettled, recorder);
    EXPECT_EQ(counts.entries, entries_.size());
    EXPECT_EQ(counts.live_entries, live.size());
    EXPECT_EQ(recorder.pages.size(), run_.pages.size());
    EXPECT_EQ(sorted_by_row(recorder.entries), live);
}

TEST_F(RunCheckTest, ReportsBoundingBoxes) {
    expect_report("children of the node", [&] { y_root().box.hi[kX]--; });
    expect_report("children of the node", [&] { links(y_root())[1].box.hi[kY]--; });
    expect_report("entries of the page",
                  [&] { format(links(priority_root())[kHighEnd]).columns[kZ].base++; });
    expect_report("leads nowhere", [&] { last_page(y_root()).to.kind = NodeKind::kNone; });
}

TEST_F(RunCheckTest, ReportsSplits) {
    const auto swap_last_children = [&](const Link& node) {
        std::swap(links(node).back(), links(node).end()[-2]);
    };
    expect_report("children overlap", [&] { swap_last_children(y_root()); });
    expect_report("children overlap", [&] { swap_last_children(priority_root()); });
    expect_report("children overlap", [&] { keys(z_root())[0]++; });
    expect_report("does not end at its split", [&] { keys(z_root())[0] = float_key(0); });
    expect_report("wrong number of splits", [&] { node_header(z_root()).keys--; });
}

TEST_F(RunCheckTest, ReportsEachCutOff) {
    const size_t slabs = keys(z_root()).size() + 1;
    ASSERT_EQ(keys(priority_root()).size(), kPrioritySets * slabs);
    for (size_t i = 0; i < kPrioritySets * slabs; i++) {
        // One step inwards promises an entry that the set lacks.
        expect_report("beyond its cut-offs",
                      [&] { keys(priority_root())[i] += i < slabs ? kMaxKey : 1; });
    }
    expect_report("links or cut-offs", [&] { node_header(priority_root()).keys--; });
}

TEST_F(RunCheckTest, ReportsCopiesThatHoldOtherEntries) {
    for (const PriorityEnd end : {kHighEnd, kLowEnd}) {
        expect_report("beyond its cut-offs", [&] { change_rows(links(priority_root())[end]); });
    }
    expect_report("layers hold different", [&] { change_rows(last_page(y_root())); });
    expect_report("layers hold different", [&] { change_rows(last_page(z_root())); });
    expect_report("another layer", [&] { format(last_page(y_root())).layer = 0; });
}

TEST_F(RunCheckTest, ReportsEveryChangedCode) {
    const Link link = last_page(y_root());
    const ColumnFormat column = format(link).columns[kZ];
    const size_t count = format(link).count;
    ASSERT_TRUE(column.is_coarse());
    const auto z_column = [&] {
        return &run_.pages[link.to.page].words.end()[-static_cast<ptrdiff_t>(column.words(count))];
    };
    // A slightly wrong code nearly always leads to the entry's exact page still.
    size_t found_by_row = 0;
    for (size_t i = 0; i < count; i += 5) {
        Word flip[kMaxPageWords] = {};
        pack_code(flip, column.width, i, 1);
        const auto flip_code = [&] {
            for (size_t w = 0; w < packed_words(count, column.width); w++)
                z_column()[column.codes_at(count) + w] ^= flip[w];
        };
        flip_code();
        try {
            run_.check();
            ADD_FAILURE() << "no damage was reported";
        } catch (const Damage& damage) {
            found_by_row +=
                std::string(damage.what()) == "code does not match the exact key" ? 1 : 0;
        }
        flip_code();
    }
    EXPECT_GT(found_by_row, count / 10);
    expect_report("out of order", [&] { std::swap(z_column()[0], z_column()[1]); });
    expect_report("exact layer is coarse",
                  [&] { run_.header().coarse_layers &= ~(1U << format(link).layer); });
}

TEST_F(RunCheckTest, ReportsAnyPageWhoseDeadMarksDiffer) {
    for (PageId page = 0; page < run_.pages.size(); page += 7) {
        if (run_.pages[page].kind != PageKind::kData) continue;
        expect_report("which entries are dead", [&] {
            run_.mark_dead_in(page, [](const Entry&) { return true; });
            if (page % 5 == 0) {
                EXPECT_EQ(run_.check(DeadMarks::kInFlux).entries, entries_.size());
            }
        });
    }
    expect_report("priority set differs", [&] {
        run_.pages[links(priority_root())[kLowEnd].to.page].words[kDeadBitmapAt] = 1;
    });
}

TEST_F(RunCheckTest, ReportsCounts) {
    const auto shapes = [&] { return reinterpret_cast<LayerShape*>(&run_.header() + 1); };
    expect_report("count of entries", [&] { run_.header().entries++; });
    expect_report("count of entries", [&] { run_.header().entries--; });
    expect_report("count of nodes or pages", [&] { run_.header().nodes++; });
    expect_report("counts of NULLs", [&] { run_.pages[MemoryRun::kHeader].words.back()++; });
    expect_report("counts of NULLs", [&] { run_.header().absent_patterns |= 1; });
    expect_report("too many nodes", [&] { run_.header().nodes--; });
    expect_report("count of nodes or pages", [&] { run_.header().data_pages++; });
    expect_report("too many data pages", [&] { run_.header().data_pages--; });
    expect_report("pages for a layer", [&] { shapes()[3].pages++; });
    expect_scan_report("lacks a layer", [&] { shapes()[0].pages = 0; });
    expect_scan_report("past the last row", [&] { run_.header().last_row--; });
}

TEST_F(RunCheckTest, ScansAlsoReportPagesThatCannotBeRead) {
    const auto page = [&]() -> Link& { return last_page(priority_root()); };
    expect_scan_report("header is too short", [&] { run_.pages[0].words.resize(3); });
    expect_scan_report("header is invalid", [&] { run_.header().depth = kMaxDepth + 1; });
    expect_scan_report("header is invalid", [&] { run_.header().quantiles++; });
    expect_scan_report("header is invalid", [&] { run_.header().nearest_layer = 7; });
    expect_scan_report("header is invalid", [&] { run_.header().coarse_layers = UINT16_MAX; });
    expect_scan_report("past the end", [&] { z_root().to.offset = UINT16_MAX; });
    expect_scan_report("does not match the link", [&] { node_header(z_root()).height++; });
    expect_scan_report("invalid size", [&] { node_header(z_root()).links = UINT16_MAX; });
    expect_scan_report("lead down the tree", [&] { z_root().to = y_root().to; });
    expect_scan_report("unknown kind", [&] {
        node_header(y_root()).kind = NodeKind{99};
        y_root().to.kind = NodeKind{99};
    });
    expect_scan_report("page is too short", [&] { run_.pages[page().to.page].words.resize(3); });
    expect_scan_report("invalid format", [&] { format(page()).count = 0; });
    expect_scan_report("invalid format", [&] { format(page()).columns[kY].width = 65; });
    expect_scan_report("invalid format", [&] { format(page()).columns[kY].knots = 1; });
    expect_scan_report("invalid format", [&] { format(page()).columns[kX].exceptions++; });
    expect_scan_report("fewer rows", [&] {
        const size_t rows_at = kDeadBitmapAt + words_for_bits(format(page()).count);
        run_.pages[page().to.page].words[rows_at] = 0;
    });
}

TEST_F(RunCheckTest, AScanReportsRowsThatTheSourceRefuses) {
    run_.rows_are_possible = false;
    EXPECT_DAMAGE(run_.search({}), "impossible row");
}

// Heights rule out cycles, but links that share a node could still make 2^100 paths.
TEST_F(RunCheckTest, SharedNodesDoNotMakeAScanEndless) {
    DirectoryWriter directory(run_);
    Link link = links(priority_root())[kHighEnd];
    format(link).layer = 0;
    for (int height = 0; height < 100; height++) {
        link = directory.add(NodeKind::kLinkList, std::array{link, link});
    }
    directory.flush();
    y_root() = link;
    EXPECT_DAMAGE(run_.search({}), "do not form a tree");
    EXPECT_DAMAGE(run_.check(), "too many");

    // Nor does it help them if the counts that bound the walk are damaged too.
    const RunHeader sound = run_.header();
    run_.header().nodes = uint64_t{1} << 60;
    EXPECT_DAMAGE(run_.search({}), "more nodes or pages than the run has");
    run_.header() = sound;
    run_.header().data_pages = UINT32_MAX;
    EXPECT_DAMAGE(run_.search({}), "more nodes or pages than the run has");
}

TEST_F(RunCheckTest, SurvivesARunThatIsTakenAway) {
    run_.build(generate(Dataset::kUniform, 400), {.small_set_pages = 1});
    for (size_t reads = 0;; reads++) {
        VanishingSource source(run_, reads);
        Recorder recorder;
        try {
            const RunCounts counts =
                check_run(source, MemoryRun::kHeader, DeadMarks::kSettled, recorder);
            if (source.vanished) continue;
            EXPECT_EQ(counts.entries, 400U);
            break;
        } catch (const Damage&) {
            ASSERT_TRUE(source.vanished);
        }
    }
}

}  // namespace
}  // namespace range3d::testing
