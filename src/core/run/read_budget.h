// How many pages of the layers a query of a guaranteed shape may read before it must change over to
// the guaranteed structure. Not knowing its k, the query earns pages by the matches that it is sure
// of.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/format/run_header.h"

namespace range3d {

class ReadBudget {
public:
    ReadBudget() = default;
    ReadBudget(const RunHeader& header, double entries_per_page)
        : block_(std::max(2.0, entries_per_page)),
          structure_factor_(typical_reads_factor(header.guarantee)) {
        const double levels = std::log(static_cast<double>(header.entries)) / std::log(block_);
        squared_levels_ = levels * levels;
    }

    void add_sure_match() { sure_matches_++; }
    // The entries of a page that lies within the query are sure matches before it is read.
    void add_whole_page(double entries) { matches_in_whole_pages_ += entries; }

    bool allows(uint64_t pages) const { return static_cast<double>(pages) <= limit(); }

    // A route of known length is kept if the guaranteed structure would be no shorter.
    bool allows_whole_route(uint64_t pages) const {
        return static_cast<double>(pages) <=
               limit() + (structure_factor_ - kFactor) * squared_levels_;
    }

    // Whether the data pages read so far had so few matches that the rest will not earn their
    // reads.
    bool is_hopeless(uint64_t data_pages) const {
        constexpr uint64_t kTellingPages = 4;
        constexpr double kLeastYield = 1.0 / 64;
        return data_pages >= kTellingPages &&
               sure_matches_ < kLeastYield * block_ * static_cast<double>(data_pages);
    }

private:
    // Times log_B^2 N + k/B.
    static constexpr double kFactor = 4;

    double limit() const {
        return kFactor *
               (squared_levels_ + std::max(sure_matches_, matches_in_whole_pages_) / block_);
    }

    double block_ = 1;
    double structure_factor_ = 0;
    double squared_levels_ = 0;
    double sure_matches_ = 0;
    double matches_in_whole_pages_ = 0;
};

}  // namespace range3d
