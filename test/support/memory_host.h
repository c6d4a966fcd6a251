// The core's host for tests.
#pragma once

#include <cstddef>

namespace range3d::testing {

// Frees, like a memory context, whatever the core allocated during its life. Scopes nest.
class HostScope {
public:
    HostScope();
    ~HostScope();
    HostScope(const HostScope&) = delete;
    HostScope& operator=(const HostScope&) = delete;

    size_t bytes_in_use() const;
    size_t peak_bytes() const;

    struct State;

private:
    State* state_;
};

}  // namespace range3d::testing
