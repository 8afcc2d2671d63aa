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

}  // namespace matchcore
