// matchcore.kernel._text: the loops that reading a large file needs.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string_view.h>

#include <memory>
#include <stdexcept>

#include "intern.hpp"
#include "numbers.hpp"
#include "split.hpp"

namespace nb = nanobind;
using namespace matchcore::text;

namespace {

template <class T>
using Array = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Buffer = Array<const std::uint8_t>;
using Spans = Array<const Span>;

template <class T>
nb::object to_numpy(std::vector<T>&& values) {
    auto held = std::make_unique<std::vector<T>>(std::move(values));
    nb::capsule owner(held.get(), [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
    auto* vector = held.release();
    return nb::ndarray<nb::numpy, T, nb::ndim<1>>(vector->data(), {vector->size()}, owner).cast();
}

const char* checked(const Buffer& buffer, const Spans& spans) {
    for (std::size_t i = 0; i < spans.size(); ++i)
        if (start_of(spans.data()[i]) + length_of(spans.data()[i]) > buffer.size())
            throw std::out_of_range("a span lies outside its buffer");
    return reinterpret_cast<const char*>(buffer.data());
}

nb::tuple split(Array<std::uint8_t> buffer, char separator, bool quotes, std::string_view marks,
                std::uint32_t first_line, std::size_t max_cells) {
    if (buffer.size() >> 32) throw std::length_error("the text is too long for 32-bit places");
    Rows rows;
    {
        nb::gil_scoped_release release;
        Splitter splitter(reinterpret_cast<char*>(buffer.data()), buffer.size(), separator, quotes, marks);
        rows = std::move(splitter).split(first_line, max_cells);
    }
    return nb::make_tuple(to_numpy(std::move(rows.cells)), to_numpy(std::move(rows.firsts)),
                          to_numpy(std::move(rows.fields)), to_numpy(std::move(rows.lines)),
                          to_numpy(std::move(rows.flags)), rows.unclosed_line, rows.too_many);
}

nb::tuple intern(Buffer buffer, Spans spans) {
    const char* text = checked(buffer, spans);
    Interned found;
    {
        nb::gil_scoped_release release;
        found = Interner(text).intern(spans.data(), spans.size());
    }
    return nb::make_tuple(to_numpy(std::move(found.codes)), to_numpy(std::move(found.distinct)));
}

nb::tuple ratios(Buffer buffer, Spans spans) {
    const char* text = checked(buffer, spans);
    std::vector<std::int64_t> numerators(spans.size()), denominators(spans.size());
    std::vector<std::uint8_t> forms(spans.size());
    for (std::size_t i = 0; i < spans.size(); ++i) {
        const Ratio ratio = NumberReader(view(text, spans.data()[i])).read();
        numerators[i] = ratio.numerator, denominators[i] = ratio.denominator, forms[i] = ratio.form;
    }
    return nb::make_tuple(to_numpy(std::move(numerators)), to_numpy(std::move(denominators)), to_numpy(std::move(forms)));
}

nb::list strings(Buffer buffer, Spans spans) {
    const char* text = checked(buffer, spans);
    nb::list all;
    for (std::size_t i = 0; i < spans.size(); ++i) {
        if (i + 8 < spans.size()) prefetch(text + start_of(spans.data()[i + 8]));
        const auto piece = view(text, spans.data()[i]);
        PyObject* decoded = PyUnicode_DecodeUTF8(piece.data(), Py_ssize_t(piece.size()), "surrogatepass");
        if (!decoded) throw nb::python_error();
        all.append(nb::steal(decoded));
    }
    return all;
}

}  // namespace

NB_MODULE(_text, module) {
    module.def("split", &split);
    module.def("intern", &intern);
    module.def("ratios", &ratios);
    module.def("strings", &strings);
}
