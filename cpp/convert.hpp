// NumPy arrays in and out, for all modules.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

#include "components.hpp"
#include "pulse.hpp"
#include "wide.hpp"

namespace matchcore {

namespace nb = nanobind;

template <class Item> using Array = nb::ndarray<const Item, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// Hands the vector's memory to NumPy, without a copy, and leaves the vector empty.
template <class Scalar, class Item>
nb::object give(std::vector<Item>& items, std::initializer_list<std::size_t> shape) {
    auto owned = std::make_unique<std::vector<Item>>(std::move(items));
    owned->reserve(1);  // NumPy wants an address even for no items
    nb::capsule owner(owned.get(), [](void* vector) noexcept { delete static_cast<std::vector<Item>*>(vector); });
    return nb::cast(nb::ndarray<nb::numpy, Scalar>(owned.release()->data(), shape, owner));
}

template <class Item> nb::object give(std::vector<Item>& items) { return give<Item>(items, {items.size()}); }

// Arcs and nodes are numbered in 30 bits. There are 2m arcs, and fewer than 3n vertices and blossoms.
inline EdgeList edge_list(std::size_t n, const Array<int>& tail, const Array<int>& head, std::size_t m) {
    bool valid = tail.size() == m && head.size() == m && m < (1u << 29) && n < (1u << 28);
    if (valid && m > 0) {
        std::uint32_t largest = 0;  // a negative number counts as large
        for (const int* ends : {tail.data(), head.data()})
            for (std::size_t e = 0; e < m; ++e) largest = std::max(largest, static_cast<std::uint32_t>(ends[e]));
        valid = largest < n;
    }
    if (!valid) throw std::invalid_argument("the edges do not fit the vertices");
    return {int(n), int(m), tail.data(), head.data()};
}

// For work done without the GIL: calls the listener, and throws at Ctrl-C.
inline auto calling(nb::handle listener) {
    return [listener](auto... news) {
        nb::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        listener(news...);
    };
}

// Exact integers, one to a row, as 64-bit words with the least significant first.
using Words = nb::ndarray<const std::int64_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

template <class T> const T* numbers(const Words& words) { return reinterpret_cast<const T*>(words.data()); }

template <class T> nb::object give_words(std::vector<T>& items) {
    return give<std::int64_t>(items, {items.size(), sizeof(T) / 8});
}

// Calls `run` with a zero of the integer type of these words, and a pulse for work done without the GIL.
// Ctrl-C, or an exception from `listener`, unwinds that work. kernel/words.py shows why the type cannot overflow.
template <class Run> auto at_width_of(const Words& words, nb::handle listener, Run run) {
    Pulse pulse(calling(listener));
    if (words.shape(1) == 1) return run(std::int64_t{0}, pulse);
    if (words.shape(1) == 2) return run(Wide<2>(), pulse);
    if (words.shape(1) == 8) return run(Wide<8>(), pulse);
    if (words.shape(1) == 96) return run(Wide<96>(), pulse);
    throw std::invalid_argument("no integer type has that many words");
}

}  // namespace matchcore
