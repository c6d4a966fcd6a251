// Runs whose entries have extras: filters, the values that come back, and the check.
#include <gtest/gtest.h>

#include <set>

#include "core/run/nearest_scan.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

constexpr BuildOptions kOptions = {.small_set_pages = 1, .extras = kFiveExtras};
constexpr size_t kPageWords = 256;

void expect_extras(const ExtraList& list, const Entry& entry) {
    ASSERT_TRUE(std::ranges::equal(list.of(entry), with_extras(entry, kFiveExtras).extras()))
        << entry;
}

// Pages that lack a filter's key leave it to the caller, as do codes.
std::vector<Entry> rechecked(const std::vector<Entry>& found, const Query& query) {
    std::vector<Entry> kept;
    for (const Entry& entry : found) {
        if (!entry.is_unsure() || !brute_force({entry.stored()}, query).empty())
            kept.push_back(entry.stored());
    }
    return sorted_by_row(kept);
}

void expect_searches_to_agree(MemoryRun& run, const std::vector<Entry>& entries, Random& random) {
    const HostScope scope;
    const RandomFilters filters(random, entries);
    Query query = random_query(random, entries);
    query.filters = filters.filters;
    const std::vector<Entry> matches = brute_force(entries, query);
    for (const Route& route : all_routes(run.header().depth)) {
        ASSERT_TRUE(rows_agree(run.search_on(route, query, Fields::kRow), matches)) << query;
        RouteScan scan(route, run, query, Fields::kRowAndKeys, kFiveExtras.record_words());
        std::vector<Entry> found;
        for (Vec<Entry> page; scan.next(page); page.clear()) {
            for (const Entry& entry : page) expect_extras(scan.extras(), entry);
            found.insert(found.end(), page.begin(), page.end());
        }
        ASSERT_EQ(rechecked(found, query), matches) << query;
    }

    NearestScan scan;
    scan.want_extras(kFiveExtras.record_words());
    scan.start();
    scan.add_run(run, MemoryRun::kHeader, query, Target::point({0.5, 0.5, 0.5}));
    std::vector<Entry> found;
    for (Neighbour next; scan.next(20000, next) == NearestScan::Outcome::kFound;) {
        expect_extras(scan.extras(), next.entry);
        found.push_back(next.entry);
    }
    for (Vec<Entry> rest; scan.drain(rest); rest.clear()) {
        for (const Entry& entry : rest) expect_extras(scan.extras(), entry);
        found.insert(found.end(), rest.begin(), rest.end());
    }
    ASSERT_EQ(rechecked(found, query), matches) << query;
}

TEST(Extras, FollowTheirEntriesThroughEveryKindOfBuild) {
    Random random(1);
    for (const Dataset dataset :
         {Dataset::kUniform, Dataset::kDuplicates, Dataset::kNulls, Dataset::kFlatZ}) {
        const std::vector<Entry> entries = generate(dataset, 3000);
        for (size_t kind = 0; kind < 4; kind++) {
            const HostScope scope;
            BuildOptions options = kOptions;
            options.exact_layers = kind == 3;
            MemoryRun run(kPageWords);
            run.build(entries, options, kind == 0 ? 1 << 20 : Workspace::kMinBytes,
                      kind == 2 ? 3 : 1);
            ASSERT_EQ(run.check().entries, entries.size());
            for (int i = 0; i < 12; i++) expect_searches_to_agree(run, entries, random);
        }
    }
}

TEST(Extras, AFilterOnAnyKeyFetchesFewRowsInVain) {
    const HostScope scope;
    const std::vector<Entry> entries = generate(Dataset::kUniform, 50000);
    MemoryRun run(kRealPageWords);
    run.build(entries, {.small_set_pages = 4, .extras = kFiveExtras});
    for (size_t extra = 0; extra < kFiveExtras.filter_keys; extra++) {
        std::optional<Key> found;
        for (size_t i = 0; !found; i++)
            found = extra_of(with_extras(entries[i], kFiveExtras).record, extra);
        const Key key = *found;
        const KeyRange range[] = {{key, key}};
        const Filter filter[] = {{extra, false, range, range}};
        Query query;
        query.filters = filter;
        for (const Route& route : all_routes(run.header().depth)) {
            EXPECT_LE(run.search_on(route, query, Fields::kRow).size(),
                      brute_force(entries, query).size() + entries.size() / 1000);
        }
    }
}

TEST(Extras, TheCheckFindsAChangedOneInEveryLayer) {
    const HostScope scope;
    MemoryRun sound(kPageWords);
    sound.build(generate(Dataset::kUniform, 3000), kOptions);
    std::set<uint8_t> layers;
    for (PageId id = 0; id < sound.pages.size(); id++) {
        if (sound.pages[id].kind != PageKind::kData) continue;
        const DataPage page(sound, id);
        if (page.extras() == 0 || !layers.insert(page.layer()).second) continue;
        MemoryRun run = sound;
        std::vector<Word>& words = run.pages[id].words;
        const auto& format = *reinterpret_cast<DataPageFormat*>(words.data());
        const auto& first = *reinterpret_cast<ColumnFormat*>(&words[format.words()]);
        words[format.words() + words_of<ColumnFormat>(format.extras) +
              first.codes_at(format.count)] ^= 1;
        EXPECT_THROW(run.check(), Damage) << int{page.layer()};
    }
    EXPECT_EQ(layers.size(), 7);
}

TEST(Extras, ABuildKeepsToItsMemory) {
    constexpr size_t kBytes = size_t{2} << 20;
    const std::vector<Entry> entries = generate(Dataset::kUniform, 100000);
    const HostScope scope;
    MemoryRun(kRealPageWords).build(entries, {.depth = 1, .extras = kFiveExtras}, kBytes);
    EXPECT_LT(scope.peak_bytes(), kBytes * 3 / 2);
}

}  // namespace
}  // namespace range3d::testing
