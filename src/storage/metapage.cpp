#include "storage/metapage.h"

#include "storage/extents.h"

extern "C" {
#include "access/xloginsert.h"
#include "miscadmin.h"
}

namespace range3d {
namespace {

constexpr uint32 kMagic = 0x52334449;  // "R3DI"

static_assert(sizeof(MetaHeader) == 32 && sizeof(RunSlot) == 40,
              "the stored format must not change by accident");

size_t metapage_bytes(size_t runs) {
    return sizeof(MetaHeader) + runs * sizeof(RunSlot);
}

bool is_sound(const RunSlot& slot, const MetaHeader& header, bool is_first) {
    const bool state_is_sound = slot.state == RunState::kBuilt ||
                                slot.state == RunState::kFullBuffer ||
                                (slot.state == RunState::kOpenBuffer && is_first);
    return state_is_sound && slot.id != kNoRun && slot.id < header.next_run &&
           is_extent_start(slot.first_block) && slot.dead_entries <= slot.entries &&
           slot.swept_in_cycle <= header.vacuum_cycle &&
           (!slot.is_buffer() || slot.pages <= kExtentPages);
}

}  // namespace

RunSlot* Metapage::find(RunId id) const {
    for (RunSlot& slot : runs()) {
        if (slot.id == id) return &slot;
    }
    return nullptr;
}

RunSlot* Metapage::open_buffer() const {
    return !runs().empty() && runs()[0].state == RunState::kOpenBuffer ? runs().data() : nullptr;
}

void Metapage::add(const RunSlot& slot) const {
    size_t position = runs().size();
    if (position == kMaxRuns) elog(ERROR, "no room for another run in the range3d metapage");
    set_run_count(position + 1);
    for (; position > 0 && runs()[position - 1].entries > slot.entries; position--) {
        runs()[position] = runs()[position - 1];
    }
    runs()[position] = slot;
}

void Metapage::remove(RunId id) const {
    RunSlot* slot = find(id);
    if (slot == nullptr) elog(ERROR, "run %u is missing from the range3d metapage", id);
    std::copy(slot + 1, runs().data() + runs().size(), slot);
    set_run_count(runs().size() - 1);
}

void Metapage::set_run_count(size_t count) const {
    header().run_count = static_cast<uint32>(count);
    set_content_bytes(page_, metapage_bytes(count));
}

void create_metapage(Relation index, ForkNumber fork) {
    extend_file(index, fork, kMetaBlock + 1);
    const Buffer buffer = ReadBufferExtended(index, fork, kMetaBlock, RBM_ZERO_AND_LOCK, nullptr);
    Page page = BufferGetPage(buffer);

    START_CRIT_SECTION();
    init_page(page, kNoRun, kMetaPageKind, metapage_bytes(0));
    MetaHeader& header = Metapage(page).header();
    header.magic = kMagic;
    header.version = kFormatVersion;
    header.next_run = kNoRun + 1;
    MarkBufferDirty(buffer);
    // An unlogged index is reset from its init fork, so that fork is always logged.
    if (fork == INIT_FORKNUM || RelationNeedsWAL(index)) log_newpage_buffer(buffer, true);
    END_CRIT_SECTION();
    UnlockReleaseBuffer(buffer);
}

Metapage lock_metapage(Relation index, Buffer buffer, BufferLock mode) {
    lock_buffer(buffer, mode);
    Page page = BufferGetPage(buffer);
    const Metapage meta(page);
    const MetaHeader& header = meta.header();
    if (header.magic != kMagic) report_damage(index, kMetaBlock, "page is not a range3d metapage");
    if (header.version < kOldestFormatVersion || header.version > kFormatVersion) {
        ereport(
            ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
            errmsg("index \"%s\" has unknown format version %u at block %u",
                   RelationGetRelationName(index), header.version, kMetaBlock),
            errdetail("The range3d that this session has loaded reads format versions %u to %u.",
                      kOldestFormatVersion, kFormatVersion),
            errhint("If range3d has been upgraded, connect again. Otherwise install the "
                    "release that wrote the index, or REINDEX it."));
    }
    if (!has_stamp(page, kNoRun, kMetaPageKind) ||
        content_bytes(page) != metapage_bytes(header.run_count) ||
        header.map_pages > kMaxMapPages) {
        report_damage(index, kMetaBlock, "metapage has an invalid header");
    }
    return meta;
}

void copy_runs(Relation index, Metapage meta, Vec<RunSlot>& out) {
    out.clear();
    for (const RunSlot& slot : meta.runs()) {
        const auto has_same_id = [&](const RunSlot& other) { return other.id == slot.id; };
        if (!is_sound(slot, meta.header(), out.empty()) ||
            std::any_of(out.begin(), out.end(), has_same_id)) {
            report_damage(index, kMetaBlock, "metapage lists an invalid run");
        }
        out.push_back(slot);
    }
}

MetaHeader read_runs(Relation index, Vec<RunSlot>& out) {
    return read_metapage(index, [&](Metapage meta) {
        copy_runs(index, meta, out);
        return meta.header();
    });
}

bool is_listed(Relation index, RunId id) {
    return read_metapage(index, [&](Metapage meta) { return meta.find(id) != nullptr; });
}

}  // namespace range3d
