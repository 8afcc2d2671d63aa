// The Python face of the markets with quantities. See src/matchcore/kernel/_flows.pyi.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <stdexcept>
#include <tuple>

#include "../convert.hpp"
#include "clearing.hpp"
#include "values.hpp"

namespace matchcore {
namespace {

// The fields of `Packed`, in kernel/flows.py.
using Packed = std::tuple<Array<int>, Array<int>, Words, Words, std::size_t, std::size_t, Words, bool,
                          Array<std::int64_t>, Words, Words>;

void require(bool holds, const char* complaint) {
    if (!holds) throw std::invalid_argument(complaint);
}

template <class T> Market<T> market_of(const Packed& packed) {
    const auto& [tail, head, weights, limits, periods, n, amounts, net, slots, dated_weights, dated_limits] = packed;
    const std::size_t m = weights.shape(0), dated = slots.size();
    const EdgeList edges = edge_list(n, tail, head, m);
    const auto holds = [](const Words& words, std::size_t count) {
        return words.shape(0) == count && words.shape(1) == sizeof(T) / 8;
    };
    const bool is_limited = limits.shape(0) > 0;
    require(m < (1u << 28) && std::equal(edges.tail, edges.tail + m, edges.head, std::less<>()),
            "an edge's tail is not below its head, or there are too many edges");
    require(periods < (std::size_t{1} << 31) && holds(amounts, periods * n), "the amounts do not fit the players");
    require(!is_limited || holds(limits, m), "the limits do not fit the edges");
    const std::int64_t *first = slots.data(), *last = first + dated;
    require(holds(dated_weights, dated) && holds(dated_limits, is_limited ? dated : 0) &&
                std::adjacent_find(first, last, std::greater_equal<>()) == last &&
                (!dated || (*first >= 0 && last[-1] < static_cast<std::int64_t>(periods * m))),
            "the dated terms do not fit the edges and periods");
    return {edges,
            numbers<T>(weights),
            is_limited ? numbers<T>(limits) : nullptr,
            periods,
            numbers<T>(amounts),
            net,
            dated,
            first,
            numbers<T>(dated_weights),
            numbers<T>(dated_limits)};
}

nb::tuple clear(const Packed& packed, std::optional<Array<bool>> members, unsigned threads, nb::callable listener) {
    return at_width_of(std::get<2>(packed), listener, [&](auto zero, Pulse&) {
        using T = decltype(zero);
        const Market<T> market = market_of<T>(packed);
        require(!members || members->size() == std::size_t(market.edges.n), "the members do not fit the players");
        Prices<T> prices(market.periods * market.edges.n);
        Trades<T> trades = [&] {
            nb::gil_scoped_release released;
            return clear_market(market, members ? members->data() : nullptr, prices, threads, calling(listener));
        }();
        return nb::make_tuple(give(trades.slots), give_words(trades.doubled), give_words(prices.high),
                              give_words(prices.low), give(prices.partners), give(prices.rivals),
                              give_words(prices.doubled));
    });
}

nb::object value(const Packed& packed, Array<int> group_of,
                 nb::ndarray<const bool, nb::ndim<2>, nb::c_contig, nb::device::cpu> rows, unsigned threads,
                 nb::callable listener) {
    return at_width_of(std::get<2>(packed), listener, [&](auto zero, Pulse&) {
        const auto market = market_of<decltype(zero)>(packed);
        const Coalitions coalitions{group_of.data(), rows.data(), rows.shape(0), rows.shape(1)};
        const auto is_group = [&](int group) { return 0 <= group && std::size_t(group) < coalitions.groups; };
        require(group_of.size() == std::size_t(market.edges.n) &&
                    std::all_of(group_of.data(), group_of.data() + group_of.size(), is_group),
                "the groups do not fit the players");
        auto values = [&] {
            nb::gil_scoped_release released;
            return doubled_values(market, coalitions, threads, calling(listener));
        }();
        return give_words(values);
    });
}

}  // namespace
}  // namespace matchcore

NB_MODULE(_flows, module) {
    namespace nb = nanobind;
    module.def("clear", &matchcore::clear, nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
    module.def("doubled_values", &matchcore::value);
}
