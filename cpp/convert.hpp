// NumPy arrays in and out, for both modules.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <utility>
#include <vector>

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

}  // namespace matchcore
