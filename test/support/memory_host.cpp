#include "memory_host.h"

#include <algorithm>
#include <cstdlib>
#include <unordered_map>

#include "core/base/host.h"

namespace range3d::testing {

struct HostScope::State {
    State* outer = nullptr;
    std::unordered_map<void*, size_t> blocks;
    size_t bytes = 0;
    size_t peak = 0;

    void* remember(void* memory, size_t size) {
        if (memory == nullptr) std::abort();
        blocks[memory] = size;
        bytes += size;
        peak = std::max(peak, bytes);
        return memory;
    }
};

namespace {

HostScope::State* innermost = nullptr;

// Returns the scope that owned the memory.
HostScope::State& forget(void* memory) {
    for (HostScope::State* scope = innermost; scope != nullptr; scope = scope->outer) {
        const auto found = scope->blocks.find(memory);
        if (found == scope->blocks.end()) continue;
        scope->bytes -= found->second;
        scope->blocks.erase(found);
        return *scope;
    }
    std::abort();
}

}  // namespace

HostScope::HostScope() : state_(new State) {
    state_->outer = innermost;
    innermost = state_;
}

HostScope::~HostScope() {
    for (const auto& [memory, size] : state_->blocks) std::free(memory);
    innermost = state_->outer;
    delete state_;
}

size_t HostScope::bytes_in_use() const {
    return state_->bytes;
}

size_t HostScope::peak_bytes() const {
    return state_->peak;
}

}  // namespace range3d::testing

namespace range3d::host {

void* allocate(size_t bytes) {
    if (testing::innermost == nullptr) std::abort();
    return testing::innermost->remember(std::malloc(bytes), bytes);
}

void* reallocate(void* memory, size_t bytes) {
    testing::HostScope::State& scope = testing::forget(memory);
    return scope.remember(std::realloc(memory, bytes), bytes);
}

void release(void* memory) {
    testing::forget(memory);
    std::free(memory);
}

void check_interrupts() {}

}  // namespace range3d::host
