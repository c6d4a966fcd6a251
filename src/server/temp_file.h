// The core's spill file is one of PostgreSQL's temporary files, which an error closes.
#pragma once

#include "core/base/pages.h"
#include "server/pg.h"

extern "C" {
#include "storage/buffile.h"
}

namespace range3d {

class TempFile final : public SpillFile {
public:
    // Without a file, the first write creates one.
    explicit TempFile(BufFile* file = nullptr) : file_(file) {}

    void write(uint64_t position, std::span<const Word> words) override;
    void read(uint64_t position, std::span<Word> words) override;
    void close();

private:
    void seek(uint64_t position);

    BufFile* file_;
};

}  // namespace range3d
