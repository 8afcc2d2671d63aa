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

#include "matched_graph.hpp"
#include "pulse.hpp"

namespace matchcore {

template <class T> class Balancer {
public:
    Balancer(const MatchedGraph<T>& graph, Pulse& pulse)
        : graph_(graph), pulse_(pulse), margins_(graph.size()), wanted_(graph.arcs.size()), order_(graph.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        std::stable_sort(order_.begin(), order_.end(),
                         [&](int u, int v) { return graph.vertices[u].capacity < graph.vertices[v].capacity; });
    }

    // In the sweeps a neighbour asks what its best alternative is worth (max-product message passing), which moves
    // prices further than asking its price. The last sweep makes the prices agree with each other.
    std::vector<T> prices_4x(std::size_t sweeps) {
        const auto alternative = [&](int to, int back) {
            return wanted_[back] ? margins_[to].refused_4x : margins_[to].taken_4x;
        };
        while (sweeps-- > 0 && sweep(alternative) > 0) {}
        sweep([&](int to, int) { return margins_[to].price_4x(); });
        std::vector<T> prices;
        for (const Margin& margin : margins_) prices.push_back(margin.price_4x());
        return prices;
    }

private:
    struct Margin {
        T taken_4x = 0, refused_4x = 0;  // a vertex's worst offer taken ≥ its best offer refused ≥ 0
        T price_4x() const { return twice((taken_4x + refused_4x) >> 2); }  // their mean, made even
    };

    // Returns how many arcs became wanted or ceased to be.
    template <class Ask> std::size_t sweep(Ask ask) {
        std::size_t changes = 0;
        for (int v : order_) {
            const auto& vertex = graph_.vertices[v];
            offers_.clear();
            graph_.each_arc(v, [&](int arc) {
                const auto& edge = graph_.arcs[arc];
                offers_.push_back(edge.weight_4x - ask(edge.to, edge.twin));
            });
            pulse_.beat(offers_.size());
            margins_[v] = margin(vertex.capacity);
            graph_.each_arc(v, [&](int arc) {
                const bool wanted = offers_[arc - vertex.begin] > margins_[v].refused_4x;
                changes += wanted != static_cast<bool>(wanted_[arc]);
                wanted_[arc] = wanted;
            });
        }
        return changes;
    }

    Margin margin(std::size_t capacity) {
        ranked_.assign(1, T(0));
        std::copy_if(offers_.begin(), offers_.end(), std::back_inserter(ranked_),
                     [](const T& offer) { return offer > T(0); });
        if (capacity == 0 || ranked_.size() <= capacity) return {};
        const auto refused = ranked_.begin() + capacity;
        std::nth_element(ranked_.begin(), refused, ranked_.end(), std::greater<T>());
        return {*std::min_element(ranked_.begin(), refused), *refused};
    }

    const MatchedGraph<T>& graph_;
    Pulse& pulse_;
    Flat<Margin> margins_;
    Flat<char> wanted_;               // by the vertex that each arc leaves
    std::vector<int> order_;          // the vertices, by capacity
    std::vector<T> offers_, ranked_;  // for one vertex: what each arc leaves it, and 0 with the positive ones
};

}  // namespace matchcore
