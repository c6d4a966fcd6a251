#include "core/run/nearest_scan.h"

namespace range3d {
namespace {

// A box that is expected to touch no more pages than this is better served by its own route.
constexpr double kSelectiveBoxPages = 32;

// The size of the neighbourhood for which a route is chosen.
constexpr double kTypicalNeighbours = 32;

Route choose_route(const RunHeaderPage& run, const Query& query, const Target& target,
                   bool needs_keys) {
    const Route most_compact = {run.header().compact_layer()};
    const bool is_bounded = !query.box.contains(run.header().root.box);
    if (target.axes == kAllAxes && !is_bounded) return most_compact;

    AxisShares shares = shares_of(run, query.box);
    RankedRoute ranked[kMaxLayers];
    // A page gives up all its matches, however far, and a coarse one may have to look each up.
    const double matches = estimate_matches(run, shares);
    const double lookups = needs_keys ? matches : 0;
    rank_routes(run, shares, lookups, ranked);
    if (target.axes == 0 || ranked[0].cost <= kSelectiveBoxPages) return ranked[0].route;
    if (target.axes == kAllAxes) return most_compact;

    // The neighbourhood is then a prism, as long on the other axes as the query lets it be.
    const double side = std::pow(kTypicalNeighbours / std::max(matches, kTypicalNeighbours),
                                 1.0 / std::popcount(target.axes));
    for (int axis = 0; axis < kAxes; axis++) shares[axis] *= target.measures(axis) ? side : 1;
    rank_routes(run, shares, lookups, ranked);
    return ranked[0].route;
}

}  // namespace

void NearestScan::start(Key limit) {
    limit_ = limit;
    for (const Queued& queued : queue_) release_branch(queued.branch);
    queue_.clear();
    branches_.clear();
    free_branches_.clear();
    runs_.clear();
    new_steps_.clear();
    bytes_ = 0;
}

void NearestScan::add_run(PageSource& source, PageId header, const Query& query,
                          const Target& target, std::optional<Key> horizon) {
    const RunHeaderPage page(source, header);
    if (!page.header().may_hold_matches(query)) return;
    Run run = {{source, page.header(), query, Fields::kRowAndKeys, memory_},
               choose_route(page, query, target, !horizon),
               target,
               horizon};
    run.reader.begin(new_steps_);
    runs_.push_back(run);
    queue_steps(static_cast<uint32_t>(runs_.size() - 1));
}

void NearestScan::add_entries(std::span<const Entry> entries, Target target, Place place) {
    new_distances_.resize(entries.size());
    size_t count = 0;
    for (size_t i = 0; i < entries.size(); i++) {
        new_distances_[i] = target.distance_to(entries[i], limit_);
        count += new_distances_[i] <= limit_ ? 1 : 0;
    }
    if (count == 0) return;
    Branch branch{};
    branch.place = place;
    branch.entries = static_cast<Entry*>(host::allocate(count * bytes_per_match()));
    branch.distances = reinterpret_cast<Key*>(branch.entries + count);
    branch.records = branch.distances + count;
    for (size_t i = 0; i < entries.size(); i++) {
        if (new_distances_[i] > limit_) continue;
        const size_t number = branch.count++;
        branch.entries[number] = entries[i];
        branch.distances[number] = new_distances_[i];
        if (!extras().is_wanted()) continue;
        std::ranges::copy(extras().of(entries[i]),
                          branch.records + number * extras().record_words());
        ExtraList::set_number(branch.entries[number], number);
    }
    bytes_ += count * bytes_per_match();
    queue_matches(add_branch(branch));
}

size_t NearestScan::bytes_per_match() const {
    return sizeof(Entry) + sizeof(Key) + memory_.extras.record_words() * sizeof(Word);
}

// For entries that leave the branch.
void NearestScan::attach_extras(const Branch& branch, std::span<Entry> entries) {
    extras().clear();
    for (Entry& entry : entries) {
        extras().attach(entry,
                        branch.records + ExtraList::number_of(entry) * extras().record_words());
    }
}

uint32_t NearestScan::add_branch(const Branch& branch) {
    if (!free_branches_.empty()) {
        branches_[free_branches_.back()] = branch;
        return free_branches_.pop_back();
    }
    bytes_ += sizeof(Branch) + sizeof(Queued);
    branches_.push_back(branch);
    return static_cast<uint32_t>(branches_.size() - 1);
}

void NearestScan::release_branch(uint32_t index) {
    const Branch& branch = branches_[index];
    if (branch.entries != nullptr) {
        const auto capacity = reinterpret_cast<Entry*>(branch.distances) - branch.entries;
        bytes_ -= static_cast<size_t>(capacity) * bytes_per_match();
        host::release(branch.entries);
    }
    free_branches_.push_back(index);
}

// An outline may take long to measure, so no page stays locked for it.
void NearestScan::unlock_for_outline(const Run& run) {
    if (run.target.outline != nullptr) run.reader.source().release_page();
}

void NearestScan::queue_steps(uint32_t run) {
    unlock_for_outline(runs_[run]);
    for (const Step& step : new_steps_) {
        const Key distance = runs_[run].target.distance_to(step.link.box);
        if (distance > limit_) continue;
        queue_.push_back(
            {distance, true, add_branch({step, run, 0, 0, nullptr, nullptr, nullptr, {}})});
        std::push_heap(queue_.begin(), queue_.end());
    }
    new_steps_.clear();
}

// Most pages give up only a few matches, so a linear search beats ordering them. Duplicates may be
// many, and lie after the one that was taken last.
void NearestScan::queue_matches(uint32_t index, std::optional<Key> last) {
    Branch& branch = branches_[index];
    Key* end = branch.distances + branch.count;
    Key least = last.value_or(kMaxKey);
    const Key* nearest = last ? std::find(branch.distances + branch.nearest, end, least) : end;
    if (nearest == end) {
        least = kMaxKey;
        for (uint32_t i = 0; i < branch.count; i++) least = std::min(least, branch.distances[i]);
        nearest = std::find(branch.distances, end, least);
    }
    branch.nearest = static_cast<uint32_t>(nearest - branch.distances);
    queue_.push_back({least, false, index});
    std::push_heap(queue_.begin(), queue_.end());
}

// Queues the steps under a node, or appends the matches of a data page.
void NearestScan::open(const Branch& branch, Vec<Entry>& matches) {
    Run& run = runs_[branch.run];
    if (branch.step.is_data_page() && run.horizon) {
        run.reader.read_stand_ins(branch.step, run.target, *run.horizon, matches);
    } else if (branch.step.is_data_page()) {
        run.reader.read_matches(branch.step, matches);
    } else {
        run.reader.expand(branch.step, run.route, new_steps_);
        queue_steps(branch.run);
    }
}

void NearestScan::take_nearest_step() {
    std::pop_heap(queue_.begin(), queue_.end());
    const uint32_t index = queue_.pop_back().branch;
    const Branch branch = branches_[index];
    release_branch(index);
    new_matches_.clear();
    open(branch, new_matches_);
    const Run& run = runs_[branch.run];
    unlock_for_outline(run);
    add_entries(new_matches_.span(), run.target, {&run.reader.source(), branch.step.link.to.page});
}

std::optional<Key> NearestScan::distance_holding(size_t count) {
    while (!queue_.empty() && !branches_[queue_[0].branch].step.is_data_page()) take_nearest_step();
    if (queue_.empty()) return std::nullopt;

    // Measuring all of a full page would take longer than the search that this prepares.
    constexpr size_t kMaxSample = 256;
    const Branch& branch = branches_[queue_[0].branch];
    const Run& run = runs_[branch.run];
    new_matches_.clear();
    const size_t stride = run.reader.read_sample(branch.step, kMaxSample, new_matches_);
    unlock_for_outline(run);
    return distance_holding(count / stride, new_matches_.span(), run.target);
}

std::optional<Key> NearestScan::distance_holding(size_t count, std::span<const Entry> entries,
                                                 const Target& target) {
    constexpr size_t kLeastCount = 4;
    Vec<Key>& nearest = new_distances_;  // a heap, with the farthest of them on top
    nearest.assign(std::max(count, kLeastCount), kInfinityKey);
    for (const Entry& entry : entries) {
        const Key distance = target.distance_to(entry, nearest[0]);
        if (distance >= nearest[0]) continue;
        std::pop_heap(nearest.begin(), nearest.end());
        nearest.back() = distance;
        std::push_heap(nearest.begin(), nearest.end());
    }
    return nearest[0] < kInfinityKey ? std::optional(nearest[0]) : std::nullopt;
}

NearestScan::Outcome NearestScan::next(size_t max_bytes, Neighbour& out) {
    while (!queue_.empty()) {
        if (queue_[0].is_step && bytes_ > max_bytes) return Outcome::kOutOfMemory;
        if (queue_[0].is_step) {
            take_nearest_step();
            continue;
        }
        std::pop_heap(queue_.begin(), queue_.end());
        const Queued top = queue_.pop_back();
        Branch& branch = branches_[top.branch];
        out = {branch.entries[branch.nearest], top.distance, branch.place};
        attach_extras(branch, {&out.entry, 1});
        branch.count--;
        branch.entries[branch.nearest] = branch.entries[branch.count];
        branch.distances[branch.nearest] = branch.distances[branch.count];
        if (branch.count > 0) {
            queue_matches(top.branch, top.distance);
        } else {
            release_branch(top.branch);
        }
        return Outcome::kFound;
    }
    return Outcome::kDone;
}

bool NearestScan::drain(Vec<Entry>& out) {
    if (queue_.empty()) return false;
    const Queued last = queue_.pop_back();
    const Branch branch = branches_[last.branch];
    out.append({branch.entries, branch.count});
    attach_extras(branch, out.span().last(branch.count));
    release_branch(last.branch);
    if (last.is_step) open(branch, out);
    return true;
}

}  // namespace range3d
