// Among the optimal duals of the bipartite double cover, the one with all left prices highest and all right ones lowest.
#pragma once

#include <vector>

#include "events.hpp"
#include "network.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T>
struct ExtremePrices {
    std::vector<T> high, low;
};

// `price` is optimal for both copies of each vertex, and `is_short` marks vertices below capacity in the fractional
// optimum. A left price rises, and a right price falls, by its distance in the residual graph of that flow.
template <class T>
ExtremePrices<T> extreme_prices(const Network<T>& network, const std::vector<T>& price,
                                const std::vector<char>& is_short, Pulse& pulse) {
    struct Copies {
        T price, shift[2];  // the left copy's rise, and the right copy's fall
    };
    const int n = network.size();
    T unreached = 1;
    for (const auto& arc : network.arcs) unreached = std::max(unreached, arc.weight + T(1));
    std::vector<Copies> copies(n);
    for (int v = 0; v < n; ++v) copies[v] = {price[v], {unreached, price[v]}};

    struct Visit {
        int vertex, right;
    };
    Events<T, Visit> queue;
    const auto reach = [&](int v, int right, const T& shift) {
        if (shift < copies[v].shift[right]) copies[v].shift[right] = shift, queue.push(shift, {v, right});
    };
    // From a right copy, only edges in use lead on. There are few, so they are followed at once.
    const auto leave_right = [&](int v) {
        network.each_arc(v, [&](int index) {
            const auto& arc = network.arcs[index];
            if (arc.matched || arc.halved)
                reach(arc.to, 0, copies[v].shift[1] + arc.weight - copies[v].price - copies[arc.to].price);
        });
    };
    for (int v = 0; v < n; ++v)
        if (is_short[v] || network.vertices[v].capacity == 0) reach(v, 0, T(0));
    for (int v = 0; v < n; ++v) leave_right(v);
    for (Visit visit; queue.pop_before(unreached, visit);) {
        const int v = visit.vertex;
        if (copies[v].shift[visit.right] != queue.now) continue;
        pulse.beat(8);
        if (visit.right) {
            leave_right(v);
            continue;
        }
        network.each_arc(v, [&](int index) {
            const auto& arc = network.arcs[index];
            if (!arc.matched || arc.halved)
                reach(arc.to, 1, queue.now + copies[v].price + copies[arc.to].price - arc.weight);
        });
    }
    ExtremePrices<T> extremes{std::vector<T>(n), std::vector<T>(n)};
    for (int v = 0; v < n; ++v)
        extremes.high[v] = price[v] + copies[v].shift[0], extremes.low[v] = price[v] - copies[v].shift[1];
    return extremes;
}

}  // namespace matchcore
