// This source sets hints for the rows of its last batch that have turned out dead.
#pragma once

#include "search/row_source.h"
#include "storage/hints.h"

namespace range3d {

class Hinter final : public RowSource {
public:
    using RowSource::RowSource;

    void start() override {
        set_hints();
        below_->start();
    }

    bool next(Rows& out) override {
        set_hints();
        const bool has_rows = below_->next(out);
        place_ = out.place;
        return has_rows;
    }

    void stop() override {
        set_hints();
        below_->stop();
    }

private:
    void set_hints() {
        if (!search_.dead_rows.empty() && place_.source != nullptr)
            hint_dead_rows(search_.runs, *static_cast<RunPages*>(place_.source), place_.page,
                           search_.dead_rows.span());
        search_.dead_rows.clear();
    }

    Place place_;
};

}  // namespace range3d
