#include "core/run/walker.h"

namespace range3d {

RunHeaderPage Walker::open(PageSource& source, PageId header, const Query& query, Fields fields) {
    const RunHeaderPage page(source, header);
    run_ = RunReader(source, page.header(), query, fields, memory_);
    return page;
}

void Walker::set_out(Route route) {
    route_ = route;
    steps_.clear();
    run_.begin(steps_);
    if (route.is_guaranteed && !steps_.empty()) steps_[0].link.to = run_.header().guaranteed_root;
}

bool Walker::next_page(Step& step) {
    while (!steps_.empty()) {
        step = steps_.pop_back();
        if (step.is_data_page()) return true;

        const size_t first = steps_.size();
        run_.expand(step, route_, steps_);
        // The first is about to be read anyway.
        for (size_t i = first + 1; i < steps_.size(); i++)
            run_.source().prefetch(steps_[i].link.to.page);
        std::reverse(steps_.begin() + first, steps_.end());
    }
    return false;
}

}  // namespace range3d
