// Damages the pages of a small run and reads it in every way. Only Damage may come of that.
//
//   input: | which run | seed of the query | edits, each an operation, a place and a value |
#include <fuzzer/FuzzedDataProvider.h>

#include "core/run/nearest_scan.h"
#include "support/datasets.h"
#include "support/memory_host.h"
#include "support/memory_run.h"

namespace range3d::testing {
namespace {

struct Specimen {
    std::vector<Entry> entries;
    MemoryRun run{kMinPageWords};
    std::vector<PageId> pages_of_kind[3];
};

Specimen make_specimen(Dataset dataset, size_t count, int depth,
                       Guarantee guarantee = Guarantee::kNone, ExtraLayout extras = {}) {
    const HostScope scope;
    Specimen specimen;
    specimen.entries = generate(dataset, count);
    BuildOptions options = {.kinds = kinds_of(dataset), .depth = depth, .small_set_pages = 0.5};
    options.guarantee = guarantee;
    options.extras = extras;
    specimen.run.build(specimen.entries, options);
    for (PageId page = 0; page < specimen.run.pages.size(); page++) {
        specimen.pages_of_kind[static_cast<int>(specimen.run.pages[page].kind) - 1].push_back(page);
    }
    return specimen;
}

template <typename T>
const T& pick(FuzzedDataProvider& input, const std::vector<T>& choices) {
    return choices[input.ConsumeIntegralInRange<size_t>(0, choices.size() - 1)];
}

enum class Edit : uint8_t {
    kAddToByte,
    kSetWord,
    kCopyWord,
    kResize,
    kReplace,
    kMaxValue = kReplace
};

void edit_page(FuzzedDataProvider& input, const Specimen& specimen, MemoryRun& run) {
    const auto any_page = [&]() -> std::vector<Word>& {
        return run.pages[pick(input, specimen.pages_of_kind[input.ConsumeIntegralInRange(0, 2)])]
            .words;
    };
    const auto any_word = [&](std::vector<Word>& words) -> Word& {
        return words[input.ConsumeIntegralInRange<size_t>(0, words.size() - 1)];
    };
    const Edit edit = input.ConsumeEnum<Edit>();
    std::vector<Word>& words = any_page();
    Word& word = any_word(words);
    if (edit == Edit::kAddToByte) {
        uint8_t& byte = reinterpret_cast<uint8_t*>(&word)[input.ConsumeIntegralInRange(0, 7)];
        byte += input.ConsumeIntegral<uint8_t>();
    } else if (edit == Edit::kSetWord) {
        word = input.ConsumeIntegral<Word>();
    } else if (edit == Edit::kCopyWord) {
        word = any_word(any_page());
    } else {
        // In a block of its own size, so that ASan sees a read past the end.
        words.resize(input.ConsumeIntegralInRange<size_t>(1, kRealPageWords));
        words.shrink_to_fit();
        if (edit == Edit::kReplace) input.ConsumeData(words.data(), words.size() * sizeof(Word));
    }
}

// libFuzzer's timeout reports a walk over damaged links that does not end.
template <typename Read>
void read_until_damage(MemoryRun& run, Read read) {
    const HostScope scope;
    try {
        read(run);
    } catch (const Damage&) {
    }
}

template <typename Scan>
void exhaust(Scan& scan) {
    Vec<Entry> found;
    while (scan.next(found)) found.clear();
}

void read_in_every_way(MemoryRun& run, std::span<const Route> routes, const Query& query,
                       Random& random) {
    constexpr PageId kHeader = MemoryRun::kHeader;
    const auto attempt = [&](auto read) { read_until_damage(run, read); };
    attempt([&](PageSource& source) {
        estimate_data_pages(RunHeaderPage(source, kHeader), {0.1, 1, 0});
        BoxScan scan;
        scan.start(source, kHeader, query, Fields::kRow);
        exhaust(scan);
    });
    for (const Route& route : routes) {
        attempt([&](PageSource& source) {
            RouteScan scan(route, source, query, Fields::kRowAndKeys, run.extras.record_words());
            exhaust(scan);
        });
    }
    attempt([&](PageSource& source) {
        NearestScan scan;
        Target target = Target::point({random.unit(), random.unit(), extreme_double(random)});
        target.axes = static_cast<AxisSet>(random.below(kAllAxes + 1));
        scan.want_extras(run.extras.record_words());
        scan.start();
        scan.add_run(source, kHeader, query, target,
                     random.one_in(2) ? std::optional(float_key(random.unit())) : std::nullopt);
        const size_t max_bytes = random.below(8000);
        Neighbour neighbour;
        while (scan.next(max_bytes, neighbour) == NearestScan::Outcome::kFound) {
        }
        Vec<Entry> rest;
        while (scan.drain(rest)) rest.clear();
    });
}

bool passes_check(MemoryRun& run) {
    try {
        run.check();
        return true;
    } catch (const Damage&) {
        return false;
    }
}

void fuzz(FuzzedDataProvider input) {
    static const std::vector<Specimen> specimens = {
        make_specimen(Dataset::kTiltedPlane, 120, 2),
        make_specimen(Dataset::kClustered, 400, 2),
        make_specimen(Dataset::kExtreme, 200, 1),
        make_specimen(Dataset::kDecimals, 150, 1),
        make_specimen(Dataset::kIntegers, 60, 0),
        make_specimen(Dataset::kNulls, 8, 0),
        make_specimen(Dataset::kFlatZ, 150, 2),
        make_specimen(Dataset::kDuplicates, 600, 1),
        make_specimen(Dataset::kUniform, 150, 2, Guarantee::kNone, kFiveExtras),
        make_specimen(Dataset::kTiltedPlane, 300, 0, Guarantee::kDominance),
        make_specimen(Dataset::kUniform, 250, 0, Guarantee::kBox)};
    const Specimen& specimen = pick(input, specimens);
    Random random(input.ConsumeIntegral<uint16_t>());
    const Query query = random_query(random, specimen.entries);

    MemoryRun run = specimen.run;
    std::vector<Route> routes = all_routes(2);
    const bool has_guarantee = run.header().guarantee != Guarantee::kNone;
    if (has_guarantee) routes.push_back(kGuaranteedRoute);
    while (input.remaining_bytes() > 0) edit_page(input, specimen, run);
    Query filtered = query;
    const RandomFilters filters(random, specimen.entries);
    if (run.extras.count > 0) filtered.filters = filters.filters;
    read_in_every_way(run, routes, filtered, random);

    // The check vouches for all that scans rely on, so after it every route must give one answer.
    if (!passes_check(run)) return;
    if (has_guarantee && run.header().guarantee == Guarantee::kNone) routes.pop_back();
    const std::vector<Entry> all = run.search({});
    const bool has_distinct_rows = std::ranges::adjacent_find(all, {}, &Entry::row) == all.end();
    const std::vector<Entry> expected = brute_force(all, query);
    for (const Route& route : routes) {
        if (!std::ranges::is_permutation(run.search_on(route, query), expected)) std::abort();
        if (has_distinct_rows && !rows_agree(run.search_on(route, query, Fields::kRow), expected))
            std::abort();
    }
}

}  // namespace
}  // namespace range3d::testing

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    range3d::testing::fuzz({data, size});
    return 0;
}
