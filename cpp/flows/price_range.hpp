// The highest and the lowest optimal price of each node of a solved network.
//
// A node has two bounds, and each is its price moved by a distance in the residual graph. The lowest price at one end
// of an arc with flow holds down the highest at the other, and the highest at one end of an arc with room holds up the
// lowest at the other. Most nodes have one price only, and Dijkstra's method runs on the rest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "../pulse.hpp"
#include "network.hpp"
#include "simplex.hpp"

namespace matchcore {

template <class T> class PriceRange {
public:
    explicit PriceRange(Pulse& pulse) : pulse_(pulse) {}

    void find(const Network<T>& network, const Simplex<T>& solved, const std::vector<Carried<T>>& flows) {
        if (!pin(network, solved)) return;
        links_.clear();
        is_full_.assign(network.limits.size(), false);
        for (const auto& [arc, amount] : flows) {
            if (!is_full_.empty()) is_full_[arc] = amount == network.limits[arc];
            link(network.arcs[arc], LOW);
        }
        for (std::size_t arc = 0; arc < network.arcs.size(); ++arc)
            if (is_full_.empty() || !is_full_[arc]) link(network.arcs[arc], HIGH);
        spread();
    }

    T high(int v) const { return prices_[v] + bounds_[2 * v + HIGH].distance; }
    T low(int v) const { return prices_[v] - bounds_[2 * v + LOW].distance; }
    int partner(int v) const { return bounds_[2 * v + HIGH].holder; }
    int rival(int v) const { return bounds_[2 * v + LOW].holder; }

private:
    enum Kind { HIGH, LOW };
    enum State : char { UNKNOWN, PINNED, FREE };

    struct Bound {
        T distance;  // negative until it is reached
        int holder;  // the node that last moved it. Only a strict move counts, so these form no cycle.
        int first_link;
    };

    struct Link {
        T length;
        int to, next;
    };

    // Pins the nodes that slack arcs tie to the ground, and those without a quantity. Returns whether any is left.
    bool pin(const Network<T>& network, const Simplex<T>& solved) {
        const int n = network.size();
        prices_.resize(n);
        bounds_.resize(2 * n);
        states_.assign(n + 1, UNKNOWN);
        states_[n] = PINNED;
        bool is_any_free = false;
        for (int v = 0; v < n; ++v) {
            int top = v;
            while (states_[top] == UNKNOWN && solved.is_slack(top)) top = solved.parent(top);
            if (states_[top] == UNKNOWN) states_[top] = network.quantities[top] == T(0) ? PINNED : FREE;
            for (int on = v; on != top; on = solved.parent(on)) states_[on] = states_[top];
            const bool is_free = states_[v] == FREE;
            const int holder = is_free || solved.parent(v) == n ? NONE : solved.parent(v);
            prices_[v] = solved.price(v);
            bounds_[2 * v + HIGH] = {T(is_free ? -1 : 0), holder, NONE};
            bounds_[2 * v + LOW] = {is_free ? prices_[v] : T(0), holder, NONE};
            is_any_free |= is_free;
        }
        return is_any_free;
    }

    // Lets the bound of this kind at each end hold the opposite bound at the other.
    void link(const Arc<T>& arc, Kind kind) {
        if (states_[arc.tail] == PINNED && states_[arc.head] == PINNED) return;
        const T excess = prices_[arc.tail] + prices_[arc.head] - arc.weight, length = kind == HIGH ? excess : -excess;
        for (const auto& [from, to] : {std::pair(arc.tail, arc.head), std::pair(arc.head, arc.tail)}) {
            const int held = 2 * to + !kind;
            if (!is_nearer(length, held)) continue;
            if (states_[from] == PINNED) move(held, length, from);
            else {
                int& first = bounds_[2 * from + kind].first_link;
                links_.push_back({length, held, first});
                first = static_cast<int>(links_.size()) - 1;
            }
        }
    }

    bool is_nearer(const T& distance, int bound) const {
        return distance < bounds_[bound].distance || bounds_[bound].distance < T(0);
    }

    void move(int bound, const T& distance, int holder) {
        bounds_[bound].distance = distance;
        bounds_[bound].holder = holder;
    }

    void spread() {
        for (std::size_t bound = 0; bound < bounds_.size(); ++bound)
            if (bounds_[bound].distance >= T(0)) enqueue(static_cast<int>(bound));
        while (!queue_.empty()) {
            std::pop_heap(queue_.begin(), queue_.end(), std::greater<>());
            const auto [distance, bound] = queue_.back();
            queue_.pop_back();
            if (distance != bounds_[bound].distance) continue;
            for (int at = bounds_[bound].first_link; at != NONE; at = links_[at].next) {
                const Link& link = links_[at];
                pulse_.beat();
                if (!is_nearer(distance + link.length, link.to)) continue;
                move(link.to, distance + link.length, bound / 2);
                enqueue(link.to);
            }
        }
    }

    void enqueue(int bound) {
        if (bounds_[bound].first_link == NONE) return;
        queue_.emplace_back(bounds_[bound].distance, bound);
        std::push_heap(queue_.begin(), queue_.end(), std::greater<>());
    }

    Pulse& pulse_;
    std::vector<T> prices_;
    std::vector<State> states_;
    std::vector<char> is_full_;
    std::vector<Bound> bounds_;  // each node's highest price, then its lowest
    std::vector<Link> links_;
    std::vector<std::pair<T, int>> queue_;
};

}  // namespace matchcore
