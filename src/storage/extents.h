// The file is handed out in extents, and map pages at fixed places record each extent's run:
//
//   | metapage | map page | its extents ... | map page | its extents ... |
#pragma once

#include "storage/page.h"

namespace range3d {

constexpr BlockNumber kExtentPages = 16;

struct ExtentOwner {
    RunId run;  // kNoRun if the extent is free
    BlockNumber first_block;
};

constexpr uint32 kExtentsPerMapPage = kPageWords / words_of<ExtentOwner>();
constexpr BlockNumber kBlocksPerMapPage = 1 + kExtentsPerMapPage * kExtentPages;
constexpr uint32 kMaxMapPages = (MaxBlockNumber - 1) / kBlocksPerMapPage;

constexpr bool is_extent_start(BlockNumber block) {
    return block > 0 && (block - 1) % kBlocksPerMapPage % kExtentPages == 1;
}

// How many of a file's blocks are neither the metapage nor map pages.
constexpr BlockNumber extent_pages_among(BlockNumber blocks) {
    return blocks <= 1 ? 0 : blocks - 2 - (blocks - 2) / kBlocksPerMapPage;
}

}  // namespace range3d
