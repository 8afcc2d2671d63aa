// The Python face of the kernel. See src/matchcore/kernel/_native.pyi.
#include <nanobind/stl/optional.h>

#include <optional>

#include "convert.hpp"
#include "light_cuts.hpp"
#include "matching.hpp"
#include "odd_cuts.hpp"

namespace matchcore {
namespace {

nb::tuple match(Array<int> capacity, Array<int> tail, Array<int> head, Words weight, std::optional<Words> prices,
                std::optional<Array<std::int8_t>> halves, bool with_extremes, bool whole, nb::callable listener) {
    const std::size_t n = capacity.size(), m = weight.shape(0);
    require_edges(n, tail, head, m);
    if (prices && (!halves || halves->size() != m || prices->shape(0) != n || prices->shape(1) != weight.shape(1)))
        throw std::invalid_argument("the start does not fit the problem");
    return with_width(weight.shape(1), [&](auto zero) {
        using T = decltype(zero);
        Pulse pulse = python_pulse(listener);
        Relaxation<T> relaxed;
        Optimum<T> best;
        {
            nb::gil_scoped_release released;
            Matcher<T> matcher({int(n), int(m), capacity.data(), tail.data(), head.data(), numbers<T>(weight)}, pulse);
            if (prices) matcher.start_from(numbers<T>(*prices), halves->data());
            else matcher.start_cold();
            relaxed = matcher.relax(with_extremes);
            if (whole) best = matcher.round();
        }
        return nb::make_tuple(
            give_array(relaxed.halves),
            nb::make_tuple(give_words(relaxed.prices), give_words(relaxed.extremes.high), give_words(relaxed.extremes.low)),
            nb::make_tuple(give_array(best.edges), give_array(best.parents), give_array(best.homes), give_array(best.teeth)),
            nb::make_tuple(give_words(best.prices), give_words(best.surpluses), give_words(best.blossom_duals)));
    });
}

nb::tuple light_cuts(int n, Array<int> tail, Array<int> head, Words capacity, int tested, int first_apex,
                     nb::callable listener) {
    require_edges(n, tail, head, capacity.shape(0));
    LightCuts cuts = with_width(capacity.shape(1), [&](auto zero) {
        using T = decltype(zero);
        Pulse pulse = python_pulse(listener);
        nb::gil_scoped_release released;
        return CutFinder<T>(n, int(tail.size()), tail.data(), head.data(), numbers<T>(capacity), first_apex, pulse).run(tested);
    });
    return nb::make_tuple(give_array(cuts.edges), give_array(cuts.starts), give_array(cuts.sides));
}

// `words` holds the edges' amounts, then the vertices' slacks, then the number that stands for 1.
nb::tuple odd_cuts(Array<int> tail, Array<int> head, Array<std::int8_t> odd, Words words, nb::callable listener) {
    const std::size_t n = odd.size(), m = tail.size();
    require_edges(n, tail, head, words.shape(0) - n - 1);
    OddCuts cuts = with_width(words.shape(1), [&](auto zero) {
        using T = decltype(zero);
        Pulse pulse = python_pulse(listener);
        nb::gil_scoped_release released;
        const T* given = numbers<T>(words);
        return OddCutFinder<T>(int(n), int(m), tail.data(), head.data(), given, given + m, odd.data(), given[m + n], pulse).run();
    });
    return nb::make_tuple(give_array(cuts.member_starts), give_array(cuts.members), give_array(cuts.tooth_starts),
                          give_array(cuts.teeth));
}

nb::object label_components(int n, Array<int> tail, Array<int> head) {
    require_edges(n, tail, head, tail.size());
    std::vector<int> labels = components(n, tail.size(), tail.data(), head.data());
    return give_array(labels);
}

}  // namespace
}  // namespace matchcore

NB_MODULE(_native, module) {
    namespace nb = nanobind;
    module.def("match", &matchcore::match, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
               nb::arg(), nb::arg(), nb::arg());
    module.def("light_cuts", &matchcore::light_cuts);
    module.def("odd_cuts", &matchcore::odd_cuts);
    module.def("components", &matchcore::label_components);
}
