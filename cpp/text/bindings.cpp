// matchcore.kernel._text: the loops that reading and writing a large file needs.
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <stdexcept>
#include <utility>

#include "../convert.hpp"
#include "intern.hpp"
#include "numbers.hpp"
#include "split.hpp"
#include "writing.hpp"

namespace matchcore::text {
namespace {

using Buffer = Array<std::uint8_t>;
using WritableBuffer = nb::ndarray<std::uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Spans = Array<Span>;

const char* checked(const Buffer& buffer, const Spans& spans) {
    for (std::size_t i = 0; i < spans.size(); ++i)
        if (start_of(spans.data()[i]) + length_of(spans.data()[i]) > buffer.size())
            throw std::out_of_range("a span lies outside its buffer");
    return reinterpret_cast<const char*>(buffer.data());
}

nb::tuple split(WritableBuffer buffer, char separator, bool quotes, std::string_view marks, std::uint32_t first_line,
                std::size_t max_cells) {
    if (buffer.size() >> 32) throw std::length_error("the text is too long for 32-bit places");
    Rows rows;
    {
        nb::gil_scoped_release release;
        Splitter splitter(reinterpret_cast<char*>(buffer.data()), buffer.size(), separator, quotes, marks);
        rows = std::move(splitter).split(first_line, max_cells);
    }
    return nb::make_tuple(give(rows.cells), give(rows.firsts), give(rows.fields), give(rows.lines), give(rows.flags),
                          rows.unclosed_line, rows.too_many);
}

nb::tuple intern(Buffer buffer, Spans spans) {
    const char* text = checked(buffer, spans);
    Interned found;
    {
        nb::gil_scoped_release release;
        found = Interner(text).intern(spans.data(), spans.size());
    }
    return nb::make_tuple(give(found.codes), give(found.distinct));
}

nb::tuple ratios(Buffer buffer, Spans spans) {
    const char* text = checked(buffer, spans);
    std::vector<std::int64_t> numerators(spans.size()), denominators(spans.size());
    std::vector<std::uint8_t> forms(spans.size());
    for (std::size_t i = 0; i < spans.size(); ++i) {
        const Ratio ratio = NumberReader(view(text, spans.data()[i])).read();
        numerators[i] = ratio.numerator;
        denominators[i] = ratio.denominator;
        forms[i] = ratio.form;
    }
    return nb::make_tuple(give(numerators), give(denominators), give(forms));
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

nb::tuple spell(Array<std::int64_t> numerators, std::uint64_t denominator) {
    const std::size_t count = numerators.size();
    if (denominator == 0 || denominator >= Speller::LIMIT)
        throw std::invalid_argument("the denominator is out of range");
    if (count * Speller::LONGEST >> 32) throw std::length_error("the text is too long for 32-bit places");
    const Speller speller(denominator);
    std::vector<std::uint8_t> letters;
    std::vector<Span> spans(count);
    for (std::size_t i = 0, start = 0; i < count; ++i) {
        if (letters.size() <= start + Speller::LONGEST) letters.resize(2 * start + 8 * count + Speller::LONGEST);
        char* buffer = reinterpret_cast<char*>(letters.data());
        const std::size_t end = speller.write(buffer + start, numerators.data()[i]) - buffer;
        spans[i] = span_of(std::exchange(start, end), end);
    }
    return nb::make_tuple(give(letters), give(spans));
}

nb::object rows(std::vector<std::string_view> glue, std::vector<std::pair<Buffer, Spans>> columns) {
    if (columns.empty() || glue.size() != columns.size() + 1) throw std::invalid_argument("the glue does not fit");
    RowWriter writer{std::move(glue), {}, columns[0].second.size()};
    for (const auto& [buffer, spans] : columns) {
        if (spans.size() != writer.count) throw std::invalid_argument("the columns differ in length");
        writer.columns.push_back({checked(buffer, spans), spans.data()});
    }
    PyObject* written = PyBytes_FromStringAndSize(nullptr, Py_ssize_t(writer.length()));
    if (!written) throw nb::python_error();
    writer.write(PyBytes_AsString(written));
    return nb::steal(written);
}

}  // namespace
}  // namespace matchcore::text

NB_MODULE(_text, module) {
    using namespace matchcore::text;
    module.def("split", &split);
    module.def("intern", &intern);
    module.def("ratios", &ratios);
    module.def("strings", &strings);
    module.def("spell", &spell);
    module.def("rows", &rows);
}
