// NumPy arrays in and out. An array of exact integers has one row for each, of 64-bit words, least significant first.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "pulse.hpp"
#include "wide.hpp"

namespace matchcore {

namespace nb = nanobind;

template <class Item>
using Array = nb::ndarray<const Item, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Words = nb::ndarray<const std::int64_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

template <class T>
const T* numbers(const Words& words) {
    return reinterpret_cast<const T*>(words.data());
}

// Calls `run` with a zero of the integer type that has this many words.
template <class Run>
auto with_width(std::size_t words, Run run) {
    if (words == 1) return run(std::int64_t{0});
    if (words == 2) return run(Wide<2>());
    if (words == 8) return run(Wide<8>());
    if (words == 96) return run(Wide<96>());
    throw std::invalid_argument("no integer type has that many words");
}

// Hands the vector's memory to NumPy, without a copy.
template <class Scalar, class Item>
nb::object give(std::vector<Item>&& items, std::initializer_list<std::size_t> shape) {
    auto* owned = new std::vector<Item>(std::move(items));
    owned->reserve(1);  // NumPy wants an address even for no items
    nb::capsule owner(owned, [](void* vector) noexcept { delete static_cast<std::vector<Item>*>(vector); });
    return nb::cast(nb::ndarray<nb::numpy, Scalar>(owned->data(), shape, owner));
}

template <class Item>
nb::object give_array(std::vector<Item>& items) {
    return give<Item>(std::move(items), {items.size()});
}

template <class T>
nb::object give_words(std::vector<T>& items) {
    return give<std::int64_t>(std::move(items), {items.size(), sizeof(T) / 8});
}

// For work done without the GIL. Ctrl-C, or an exception from `listener`, unwinds it.
inline Pulse python_pulse(nb::handle listener) {
    return Pulse([listener] {
        nb::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        listener();
    });
}

inline void require_edges(std::size_t n, const Array<int>& tail, const Array<int>& head, std::size_t m) {
    bool valid = tail.size() == m && head.size() == m && m < (1u << 29) && n < (1u << 28);
    for (std::size_t e = 0; valid && e < m; ++e)
        valid = static_cast<std::size_t>(tail(e)) < n && static_cast<std::size_t>(head(e)) < n;
    if (!valid) throw std::invalid_argument("the edges do not fit the vertices");
}

}  // namespace matchcore
