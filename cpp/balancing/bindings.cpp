// The Python face of max-balancing. See src/matchcore/kernel/_balancing.pyi.
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "../convert.hpp"
#include "balancing.hpp"

namespace matchcore {
namespace {

// None if the type is too narrow.
template <class T> nb::object balance_as(const Network& network, Pulse& pulse) {
    std::vector<T> amounts;
    std::vector<int> cycle_arcs, cycle_sizes;
    try {
        nb::gil_scoped_release released;
        Balancing<T> balancing(network, pulse);
        balancing.run();
        amounts = balancing.parts.offsets();
        cycle_arcs.swap(balancing.cycle_arcs);
        cycle_sizes.swap(balancing.cycle_sizes);
    } catch (const Overflow&) {
        return nb::none();
    }
    return nb::make_tuple(give_words(amounts), give(cycle_arcs), give(cycle_sizes));
}

// Each cycle can enlarge the denominator, so the width that is needed shows only on the way.
nb::object balance(std::size_t n, Array<int> tail, Array<int> head, Words costs, std::size_t hubs, std::size_t spokes,
                   nb::callable listener) {
    const std::size_t m = costs.shape(0), words = costs.shape(1);
    const EdgeList arcs = edge_list(n, tail, head, m);
    bool valid = hubs <= n && spokes <= m && words > 0;
    for (std::size_t a = 0; valid && a < m; ++a) {
        const int hub_ends = (std::size_t(arcs.tail[a]) >= n - hubs) + (std::size_t(arcs.head[a]) >= n - hubs);
        valid = costs.data()[(a + 1) * words - 1] >= 0 && (a < m - spokes || hub_ends == 1);
    }
    if (!valid) throw std::invalid_argument("a cost is negative, or the spokes do not fit the hubs");
    const Network network{arcs, numbers<std::uint64_t>(costs), words, int(n - hubs), int(m - spokes)};
    Pulse pulse(calling(listener));
    nb::object found = balance_as<Wide<8>>(network, pulse);
    if (found.is_none()) found = balance_as<Wide<24>>(network, pulse);
    return found.is_none() ? balance_as<Wide<96>>(network, pulse) : found;
}

}  // namespace
}  // namespace matchcore

NB_MODULE(_balancing, module) { module.def("balance", &matchcore::balance); }
