// The Python face of the kernel. See src/matchcore/kernel/_native.pyi.
#include <nanobind/stl/optional.h>

#include <optional>
#include <stdexcept>

#include "arrivals.hpp"
#include "convert.hpp"
#include "counts.hpp"
#include "invariants.hpp"
#include "light_cuts.hpp"
#include "odd_cuts.hpp"
#include "solve.hpp"
#include "unions.hpp"

namespace matchcore {
namespace {

nb::tuple match(Array<int> capacity, Array<int> tail, Array<int> head, Words weight, std::optional<Words> prices,
                std::optional<Array<std::int8_t>> halves, bool with_extremes, bool whole, nb::callable listener) {
    const std::size_t n = capacity.size(), m = weight.shape(0);
    const EdgeList edges = edge_list(n, tail, head, m);
    if (prices && (!halves || halves->size() != m || prices->shape(0) != n || prices->shape(1) != weight.shape(1)))
        throw std::invalid_argument("the start does not fit the problem");
    return at_width_of(weight, listener, [&](auto zero, Pulse& pulse) {
        using T = decltype(zero);
        const Problem<T> problem{edges,
                                 capacity.data(),
                                 numbers<T>(weight),
                                 prices ? numbers<T>(*prices) : nullptr,
                                 prices ? halves->data() : nullptr,
                                 with_extremes,
                                 whole};
        auto [relaxed, best] = [&] {
            nb::gil_scoped_release released;
            return solve(problem, pulse);
        }();
        auto& [high_4x, low_4x, partners, rivals] = relaxed.extremes;
        return nb::make_tuple(nb::make_tuple(give(relaxed.halves), give(partners), give(rivals)),
                              nb::make_tuple(give_words(relaxed.prices_4x), give_words(high_4x), give_words(low_4x)),
                              nb::make_tuple(give(best.edges), give(best.parents), give(best.homes), give(best.teeth)),
                              nb::make_tuple(give_words(best.prices_4x), give_words(best.surpluses_4x),
                                             give_words(best.blossom_duals_4x)));
    });
}

nb::tuple light_cuts(int n, Array<int> tail, Array<int> head, Words capacity, int tested, int first_apex,
                     nb::callable listener) {
    const EdgeList edges = edge_list(n, tail, head, capacity.shape(0));
    LightCuts cuts = at_width_of(capacity, listener, [&](auto zero, Pulse& pulse) {
        using T = decltype(zero);
        nb::gil_scoped_release released;
        return LightCutFinder<T>(edges, numbers<T>(capacity), first_apex, pulse).run(tested);
    });
    return nb::make_tuple(give(cuts.edges), give(cuts.starts), give(cuts.sides));
}

// `words` holds the edges' amounts, then the vertices' slacks, then the number that stands for 1.
nb::tuple odd_cuts(Array<int> tail, Array<int> head, Array<std::int8_t> odd, Words words, nb::callable listener) {
    const std::size_t n = odd.size(), m = tail.size();
    const EdgeList edges = edge_list(n, tail, head, words.shape(0) - n - 1);
    OddCuts cuts = at_width_of(words, listener, [&](auto zero, Pulse& pulse) {
        using T = decltype(zero);
        nb::gil_scoped_release released;
        const T* given = numbers<T>(words);
        return OddCutFinder<T>(edges, given, given + m, odd.data(), given[m + n], pulse).run();
    });
    return nb::make_tuple(give(cuts.member_starts), give(cuts.members), give(cuts.tooth_starts), give(cuts.teeth));
}

// Calls `run`, without the GIL, with the graph in groups and a workforce that reports to `listener`.
// It returns the unions that it chose, if any, and their values.
template <class Run>
nb::tuple in_groups(const Array<int>& capacity, const Array<int>& tail, const Array<int>& head, const Words& weight,
                    const Array<int>& group_of, int count, unsigned threads, nb::handle listener, Run run) {
    const EdgeList edges = edge_list(capacity.size(), tail, head, weight.shape(0));
    const auto is_group = [&](int group) { return 0 <= group && group < count; };
    if (count < 0 || group_of.size() != capacity.size() ||
        !std::all_of(group_of.data(), group_of.data() + edges.n, is_group))
        throw std::invalid_argument("the groups do not fit the vertices");
    return at_width_of(weight, listener, [&](auto zero, Pulse&) {
        using T = decltype(zero);
        auto [masks, values] = [&] {
            nb::gil_scoped_release released;
            const GroupedGraph<T> graph(edges, capacity.data(), numbers<T>(weight), group_of.data(), count);
            return run(graph, Workforce{threads, calling(listener)});
        }();
        return nb::make_tuple(give(masks), give_words(values));
    });
}

nb::tuple connected_unions(Array<int> capacity, Array<int> tail, Array<int> head, Words weight, Array<int> group_of,
                           int count, int depth, Array<int> branches, unsigned threads, nb::callable listener) {
    if (count > MOST_GROUPS) throw std::invalid_argument("too many groups for a table");
    return in_groups(capacity, tail, head, weight, group_of, count, threads, listener,
                     [&](const auto& graph, const Workforce& workforce) {
                         return ConnectedUnions(graph).value(depth, branches.data(), branches.size(), workforce);
                     });
}

nb::object listed_unions(Array<int> capacity, Array<int> tail, Array<int> head, Words weight, Array<int> group_of,
                         nb::ndarray<const bool, nb::ndim<2>, nb::c_contig, nb::device::cpu> rows, unsigned threads,
                         nb::callable listener) {
    return in_groups(capacity, tail, head, weight, group_of, static_cast<int>(rows.shape(1)), threads, listener,
                     [&](const auto& graph, const Workforce& workforce) {
                         return std::pair(std::vector<Mask>(),
                                          ListedUnions(graph, rows.data(), rows.shape(0)).value(workforce));
                     })[1];
}

nb::tuple arrival_gains(Array<int> capacity, Array<int> tail, Array<int> head, Words weight,
                        nb::ndarray<const int, nb::ndim<2>, nb::c_contig, nb::device::cpu> orders, unsigned threads,
                        nb::callable listener) {
    const EdgeList edges = edge_list(capacity.size(), tail, head, weight.shape(0));
    bool valid = orders.shape(1) == capacity.size() &&
                 std::equal(edges.tail, edges.tail + edges.m, edges.head, std::not_equal_to<int>());
    std::vector<std::size_t> met(edges.n);  // in how many orders
    for (std::size_t order = 0; order < orders.shape(0); ++order)
        for (int place = 0; valid && place < edges.n; ++place) {
            const int v = orders(order, place);
            valid = 0 <= v && v < edges.n && met[v]++ == order;
        }
    if (!valid) throw std::invalid_argument("an order must list each vertex once, of a graph without loops");
    return at_width_of(weight, listener, [&](auto zero, Pulse&) {
        using T = decltype(zero);
        auto [added, scanned] = [&] {
            nb::gil_scoped_release released;
            const MatchedGraph<T> whole(edges, capacity.data(), numbers<T>(weight));
            return gains_along(whole, orders.data(), orders.shape(0), threads, calling(listener));
        }();
        return nb::make_tuple(give_words(added), scanned);
    });
}

nb::object counted_values(Array<int> capacity, Array<int> tail, Array<int> head, Words weight, Array<int> fewest,
                          Array<int> most, bool by_moves, nb::callable listener) {
    const EdgeList edges = edge_list(capacity.size(), tail, head, weight.shape(0));
    bool valid = fewest.size() == capacity.size() && most.size() == capacity.size();
    for (int c = 0; valid && c < edges.n; ++c) valid = 0 <= fewest(c) && fewest(c) <= most(c) && capacity(c) >= 0;
    if (!valid) throw std::invalid_argument("the counts do not fit the classes");
    return at_width_of(weight, listener, [&](auto zero, Pulse& pulse) {
        using T = decltype(zero);
        const Classes<T> classes{edges, capacity.data(), numbers<T>(weight), fewest.data(), most.data()};
        std::vector<T> values = [&] {
            nb::gil_scoped_release released;
            if (by_moves) return CountsByMoves<T>(classes, pulse).run();
            return CountsByTwins<T>(classes).run({1, [&](std::size_t) { calling(listener)(); }});
        }();
        return give_words(values);
    });
}

nb::object label_components(int n, Array<int> tail, Array<int> head) {
    std::vector<int> labels = components(edge_list(n, tail, head, tail.size()));
    return give(labels);
}

}  // namespace
}  // namespace matchcore

NB_MODULE(_native, module) {
    namespace nb = nanobind;
    module.def("match", &matchcore::match, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
               nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
    module.def("light_cuts", &matchcore::light_cuts);
    module.def("odd_cuts", &matchcore::odd_cuts);
    module.def("connected_unions", &matchcore::connected_unions);
    module.def("listed_unions", &matchcore::listed_unions);
    module.def("arrival_gains", &matchcore::arrival_gains);
    module.def("counted_values", &matchcore::counted_values);
    module.def("components", &matchcore::label_components);
}
