// A guess at the optimal prices, for graphs with large capacities.
//
// A search that passes a vertex scans its edges, so a cold start would cost capacity × degree there. Instead each
// price is set in turn, many times over, to where its vertex wants just as many edges as it can take.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <numeric>
#include <vector>

#include "network.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T>
class Balancer {
public:
    Balancer(const Network<T>& network, Pulse& pulse)
        : network_(network), pulse_(pulse), margins_(network.size()), wanted_(network.arcs.size()), order_(network.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        std::stable_sort(order_.begin(), order_.end(),
                         [&](int u, int v) { return network.vertices[u].capacity < network.vertices[v].capacity; });
    }

    // In the sweeps a neighbour asks what its best alternative is worth (max-product message passing), which moves
    // prices further than asking its price. The last sweep makes the prices agree with each other.
    std::vector<T> prices(std::size_t sweeps) {
        const auto alternative = [&](int to, int back) { return wanted_[back] ? margins_[to].refused : margins_[to].taken; };
        while (sweeps-- > 0 && sweep(alternative) > 0) {}
        sweep([&](int to, int) { return margins_[to].price(); });
        std::vector<T> prices;
        for (const Margin& margin : margins_) prices.push_back(margin.price());
        return prices;
    }

private:
    struct Margin {
        T taken = 0, refused = 0;  // a vertex's worst offer taken, and its best offer refused
        T price() const { return twice((taken + refused) >> 2); }
    };

    // Returns how many arcs became wanted or ceased to be.
    template <class Ask>
    std::size_t sweep(Ask ask) {
        std::size_t changes = 0;
        for (int v : order_) {
            const auto& vertex = network_.vertices[v];
            offers_.clear();
            network_.each_arc(v, [&](int arc) {
                const auto& edge = network_.arcs[arc];
                offers_.push_back(edge.weight - ask(edge.to, edge.twin));
            });
            pulse_.beat(offers_.size());
            margins_[v] = margin(vertex.capacity);
            network_.each_arc(v, [&](int arc) {
                const bool wanted = offers_[arc - vertex.begin] > margins_[v].refused;
                changes += wanted != static_cast<bool>(wanted_[arc]);
                wanted_[arc] = wanted;
            });
        }
        return changes;
    }

    Margin margin(std::size_t capacity) {
        ranked_.assign(1, T(0));
        std::copy_if(offers_.begin(), offers_.end(), std::back_inserter(ranked_), [](const T& offer) { return offer > T(0); });
        if (capacity == 0 || ranked_.size() <= capacity) return {};
        const auto refused = ranked_.begin() + capacity;
        std::nth_element(ranked_.begin(), refused, ranked_.end(), std::greater<T>());
        return {*std::min_element(ranked_.begin(), refused), *refused};
    }

    const Network<T>& network_;
    Pulse& pulse_;
    Flat<Margin> margins_;
    Flat<char> wanted_;  // by the vertex that each arc leaves
    std::vector<int> order_;
    std::vector<T> offers_, ranked_;
};

}  // namespace matchcore
