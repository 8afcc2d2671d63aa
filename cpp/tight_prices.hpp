// Prices that make every edge tight. They exist where a pair earns the sum of what its two players bring.
//
// All matchings of the same players then tie, and searches from other prices would find that out one region at a time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "matched_graph.hpp"

namespace matchcore {

// Along a spanning tree, the price of the first vertex fixes all others: each is its offset plus or minus that price.
template <class T> class TightPrices {
public:
    explicit TightPrices(const MatchedGraph<T>& graph)
        : graph_(graph), offsets_4x_(graph.size()), signs_(graph.size()) {}

    // Overwrites the prices of one component after another, until one has none. Most graphs show that at once.
    void write(Flat<T>& prices_4x) {
        for (int first = 0; first < graph_.size(); ++first) {
            if (signs_[first] != 0 || graph_.degree(first) == 0) continue;
            if (!span(first)) return;
            const T middle_4x = twice((least_4x_ + most_4x_) >> 2);
            for (int v : reached_) prices_4x[v] = offsets_4x_[v] + signed_by(signs_[v], middle_4x);
        }
    }

private:
    // Narrows the range of the first vertex's price, so that no price is negative and every edge is tight.
    // While the range is not empty, no offset is larger in size than the heaviest weight.
    bool span(int first) {
        least_4x_ = 0;
        most_4x_ = graph_.arcs[graph_.vertices[first].begin].weight_4x;
        signs_[first] = 1;
        reached_.assign(1, first);
        for (std::size_t i = 0; i < reached_.size(); ++i) {
            if (i + 16 < reached_.size()) prefetch(&graph_.vertices[reached_[i + 16]]);
            if (i + 8 < reached_.size()) graph_.expect_arcs(reached_[i + 8]);
            const int v = reached_[i];
            for (int arc = graph_.vertices[v].begin; arc < graph_.vertices[v].end; ++arc)
                if (!tighten(v, graph_.arcs[arc].to, graph_.arcs[arc].weight_4x - offsets_4x_[v])) return false;
        }
        return true;
    }

    bool tighten(int v, int next, const T& offset_4x) {
        if (signs_[next] == -signs_[v]) return offsets_4x_[next] == offset_4x;
        if (signs_[next] == 0) {
            signs_[next] = -signs_[v];
            offsets_4x_[next] = offset_4x;
            reached_.push_back(next);
            if (signs_[next] > 0) least_4x_ = std::max(least_4x_, -offset_4x);
            else most_4x_ = std::min(most_4x_, offset_4x);
        } else {  // an odd cycle leaves one price
            const T doubled_4x = signed_by(signs_[v], offset_4x - offsets_4x_[next]);
            if (doubled_4x < T(0)) return false;
            least_4x_ = std::max(least_4x_, doubled_4x >> 1);
            most_4x_ = std::min(most_4x_, doubled_4x >> 1);
        }
        return least_4x_ <= most_4x_;
    }

    const MatchedGraph<T>& graph_;
    Flat<T> offsets_4x_;
    Flat<std::int8_t> signs_;   // 0 until the vertex is reached
    std::vector<int> reached_;  // the current component
    T least_4x_ = 0, most_4x_ = 0;
};

}  // namespace matchcore
