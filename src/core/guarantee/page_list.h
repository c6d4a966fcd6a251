// A page list holds entries in as few data pages as a block to a page allows: a small set's own
// entries, or a dominance list. On disk it is a link list.
#pragma once

#include "core/guarantee/parameters.h"

namespace range3d {

// Reorders the entries, and appends a link to each page.
void write_list_pages(GuaranteeContext& context, std::span<Entry> entries, Vec<Link>& pages);

// Reorders the entries. Leads nowhere if there are none.
Link write_page_list(GuaranteeContext& context, std::span<Entry> entries);

size_t count_overlapping(std::span<const Link> pages, const Box& box);

}  // namespace range3d
