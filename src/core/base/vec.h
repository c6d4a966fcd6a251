// A Vec is a growable array in host memory. Unlike std::vector it has no destructor (see host.h).
#pragma once

#include <algorithm>
#include <cstring>
#include <new>
#include <span>
#include <type_traits>

#include "core/base/host.h"

namespace range3d {

// Constructs an object in host memory.
template <typename T, typename... Args>
T* make(Args&&... args) {
    static_assert(std::is_trivially_destructible_v<T>);
    return new (host::allocate(sizeof(T))) T(static_cast<Args&&>(args)...);
}

// A copy refers to the same memory as the original: use only one of them afterwards.
template <typename T>
class Vec {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    size_t size() const { return size_; }
    size_t capacity() const { return capacity_; }
    bool empty() const { return size_ == 0; }
    T* data() const { return items_; }
    T* begin() const { return items_; }
    T* end() const { return items_ + size_; }
    T& operator[](size_t i) const { return items_[i]; }
    T& back() const { return items_[size_ - 1]; }
    std::span<T> span() const { return {items_, size_}; }

    void reserve(size_t count) {
        if (count <= capacity_) return;
        const size_t bytes = count * sizeof(T);
        items_ = static_cast<T*>(items_ ? host::reallocate(items_, bytes) : host::allocate(bytes));
        capacity_ = count;
    }

    // New items are uninitialized.
    void resize(size_t count) {
        if (count > capacity_) reserve(std::max({count, capacity_ * 2, size_t{8}}));
        size_ = count;
    }

    void assign(size_t count, T item) {
        resize(count);
        std::fill(begin(), end(), item);
    }

    void push_back(T item) {
        resize(size_ + 1);
        back() = item;
    }

    void append(std::span<const T> items) {
        const size_t start = size_;
        resize(size_ + items.size());
        std::copy(items.begin(), items.end(), begin() + start);
    }

    // Keeps the order of the rest.
    template <typename Predicate>
    void remove_if(Predicate is_unwanted) {
        size_ = static_cast<size_t>(std::remove_if(begin(), end(), is_unwanted) - begin());
    }

    T pop_back() { return items_[--size_]; }
    void clear() { size_ = 0; }

    // Gives the memory back now rather than when the operation ends.
    void release() {
        if (items_) host::release(items_);
        *this = Vec();
    }

private:
    T* items_ = nullptr;
    size_t size_ = 0;
    size_t capacity_ = 0;
};

}  // namespace range3d
