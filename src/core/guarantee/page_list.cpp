#include "core/guarantee/page_list.h"

#include "core/build/rank_split.h"
#include "core/tree/link_list.h"

namespace range3d {
namespace {

// The bound does not need the median splits, but they let most queries skip most pages.
void cut_into_pages(GuaranteeContext& context, std::span<Entry> entries, int axis,
                    Vec<Link>& pages) {
    const size_t count = context.pages_for(entries.size());
    if (count == 1) {
        PagePlan plan(entries, context.run.options().kinds);
        pages.push_back(context.run.write_data_page(plan, entries, kNoLayer));
        return;
    }
    const size_t rank = count / 2 * context.block;
    split_at_rank(entries, rank, axis);
    cut_into_pages(context, entries.first(rank), (axis + 1) % kAxes, pages);
    cut_into_pages(context, entries.subspan(rank), (axis + 1) % kAxes, pages);
}

}  // namespace

void write_list_pages(GuaranteeContext& context, std::span<Entry> entries, Vec<Link>& pages) {
    if (!entries.empty()) cut_into_pages(context, entries, kX, pages);
}

Link write_page_list(GuaranteeContext& context, std::span<Entry> entries) {
    Vec<Link> pages;
    write_list_pages(context, entries, pages);
    const Link link = link_together(context.run, pages);
    pages.release();
    return link;
}

size_t count_overlapping(std::span<const Link> pages, const Box& box) {
    return static_cast<size_t>(std::count_if(
        pages.begin(), pages.end(), [&](const Link& page) { return page.box.overlaps(box); }));
}

}  // namespace range3d
