// Vectors for large arrays that are read in no order.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace matchcore {

// Asks for huge pages. With small ones, most reads of a graph with a million edges also miss the page cache (TLB).
template <class Item> struct HugePages {
    using value_type = Item;
    static constexpr std::size_t PAGE = std::size_t{1} << 21;

    HugePages() = default;
    template <class Other> HugePages(const HugePages<Other>&) {}

    Item* allocate(std::size_t count) {
        const std::size_t bytes = count * sizeof(Item), rounded = (bytes + PAGE - 1) / PAGE * PAGE;
        if (bytes < PAGE / 4) return std::allocator<Item>().allocate(count);
        void* memory = ::operator new(rounded, std::align_val_t{PAGE});
#ifdef MADV_HUGEPAGE
        madvise(memory, rounded, MADV_HUGEPAGE);
#endif
        return static_cast<Item*>(memory);
    }

    void deallocate(Item* items, std::size_t count) {
        if (count * sizeof(Item) < PAGE / 4) std::allocator<Item>().deallocate(items, count);
        else ::operator delete(items, std::align_val_t{PAGE});
    }

    bool operator==(const HugePages&) const { return true; }
    bool operator!=(const HugePages&) const { return false; }
};

template <class Item> using Flat = std::vector<Item, HugePages<Item>>;

template <class Item> std::vector<Item> gathered(const Item* items, const std::vector<int>& places) {
    std::vector<Item> taken(places.size());
    for (std::size_t i = 0; i < places.size(); ++i) taken[i] = items[places[i]];
    return taken;
}

// A hint that this memory will be read soon.
inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
    __builtin_prefetch(address);
    asm volatile("");  // or GCC takes a function of hints alone to have no effect, and drops the calls to it
#endif
}

}  // namespace matchcore
