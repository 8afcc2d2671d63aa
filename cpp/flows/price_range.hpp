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
#include "basis.hpp"
#include "network.hpp"

namespace matchcore {

template <class T> class PriceRange {
public:
    explicit PriceRange(Pulse& pulse) : pulse_(pulse) {}

    void find(const Network<T>& network, const Basis<T>& solved) {
        if (!pin(network, solved)) return;
        links_.clear();
        for (int v = 0; v < network.size(); ++v) {
            link(solved.arc_up(v), T(0));
            if (solved.has_room_down(v)) link(solved.arc_up(v).reversed(), T(0));
        }
        // The first arcs are nearly tight. The distances along those rule out most of the others.
        const std::size_t m = network.arcs.size(), first = std::min(8 * std::size_t(network.size()), m);
        spread_along(network.arcs.data(), first, solved);
        if (first < m) spread_along(network.arcs.data() + first, m - first, solved);
    }

    T high(int v) const { return prices_[v] + bounds_[2 * v + HIGH].distance; }
    T low(int v) const { return prices_[v] - bounds_[2 * v + LOW].distance; }
    int partner(int v) const { return bounds_[2 * v + HIGH].holder; }
    int rival(int v) const { return bounds_[2 * v + LOW].holder; }

private:
    enum Kind { HIGH, LOW };
    enum State : char { UNKNOWN = 0, PINNED = 1, FREE = 2 };

    struct Bound {
        T distance;  // negative until it is reached
        int holder;  // the node that last moved it. Only a strict move counts, so these form no cycle.
        int first_link;
    };

    struct Link {
        T length;
        int to, next;
    };

    // Pins the nodes that arcs with room both ways tie to the ground, and those without a quantity. Returns whether any
    // is left.
    bool pin(const Network<T>& network, const Basis<T>& solved) {
        const int n = network.size();
        prices_.resize(n);
        bounds_.resize(2 * n);
        states_.assign(n + 1, UNKNOWN);
        states_[n] = PINNED;
        bool is_any_free = false;
        for (int v = 0; v < n; ++v) {
            int top = v;
            while (states_[top] == UNKNOWN && solved.has_room_down(top)) top = solved.parent(top);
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

    // Lets a bound at each end hold the opposite bound at the other. The arc has room.
    void link(const Arc<T>& arc, const T& length) {
        if (arc.weight == T(0)) return;
        const Kind kind = arc.weight > T(0) ? HIGH : LOW;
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

    // Links these arcs too, and runs Dijkstra's method on all links.
    void spread_along(const Arc<T>* arcs, std::size_t count, const Basis<T>& solved) {
        for (const Arc<T>* arc = arcs; arc != arcs + count; ++arc)
            if ((states_[arc->tail] | states_[arc->head]) & FREE) link(*arc, -solved.gain(*arc));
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
    std::vector<Bound> bounds_;  // each node's highest price, then its lowest
    std::vector<Link> links_;
    std::vector<std::pair<T, int>> queue_;
};

}  // namespace matchcore
