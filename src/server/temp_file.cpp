#include "server/temp_file.h"

namespace range3d {

void TempFile::seek(uint64_t position) {
    // BufFile carries an offset past its first segment over to the next ones.
    if (BufFileSeek(file_, 0, static_cast<off_t>(position * sizeof(Word)), SEEK_SET) != 0) {
        ereport(ERROR, errcode_for_file_access(), errmsg("could not seek in temporary file"));
    }
}

void TempFile::write(uint64_t position, std::span<const Word> words) {
    if (file_ == nullptr) file_ = BufFileCreateTemp(false);
    seek(position);
    BufFileWrite(file_, const_cast<Word*>(words.data()), words.size_bytes());
}

void TempFile::read(uint64_t position, std::span<Word> words) {
    seek(position);
    if (BufFileRead(file_, words.data(), words.size_bytes()) != words.size_bytes()) {
        ereport(ERROR, errcode_for_file_access(), errmsg("could not read from temporary file"));
    }
}

void TempFile::close() {
    if (file_ != nullptr) BufFileClose(file_);
    file_ = nullptr;
}

}  // namespace range3d
