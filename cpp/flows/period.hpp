// Builds the network of one period of a market, among some of its players.
//
// Node v stands for player v. Where a component has an odd cycle, that is the player's left copy, a further node is its
// right copy, and each edge has two arcs: the double cover.
#pragma once

#include <cstddef>
#include <vector>

#include "market.hpp"
#include "network.hpp"
#include "sides.hpp"

namespace matchcore {

template <class T> class Period {
public:
    explicit Period(const Market<T>& market)
        : market_(market), terms_(market), is_member_(market.edges.n), signs_(market.edges.n),
          right_copies_(market.edges.n) {}

    template <class IsMember> void admit(IsMember is_member) {
        const auto [n, m, tail, head] = market_.edges;
        for (int v = 0; v < n; ++v) is_member_[v] = is_member(v);
        among_.resize(m);
        std::size_t count = 0;
        for (int e = 0; e < m; ++e) {
            among_[count] = e;
            count += is_member_[tail[e]] & is_member_[head[e]];
        }
        among_.resize(count);
    }

    void build(std::size_t period) {
        terms_.move_to(period);
        add_nodes();
        add_arcs();
        if (!market_.net) split_into_sides();
        network_.limits = terms_.limits;
    }

    Network<T>& network() { return network_; }
    const Terms<T>& terms() const { return terms_; }
    int right_copy(int player) const { return right_copies_[player]; }  // its own node, outside a double cover
    int player_of(int node) const { return node < market_.edges.n ? node : copied_[node - market_.edges.n]; }

    // What the flow on an arc from left to right adds to twice the amount on its edge.
    T doubled(const Arc<T>& arc, const T& amount) const { return arc.head < market_.edges.n ? twice(amount) : amount; }

private:
    void add_nodes() {
        const int n = market_.edges.n;
        network_.quantities.resize(n);
        network_.is_left.resize(n);
        for (int v = 0; v < n; ++v) {
            const T amount = signed_by(is_member_[v], terms_.amounts[v]);
            signs_[v] = (amount > T(0)) - (amount < T(0));
            network_.quantities[v] = magnitude(amount);
            network_.is_left[v] = amount > T(0);
            right_copies_[v] = v;
        }
    }

    // Which edges are usable cannot be foreseen, so no branch depends on that.
    void add_arcs() {
        const int *tail = market_.edges.tail, *head = market_.edges.head, *signs = signs_.data();
        const int fitting = market_.net ? -1 : 1;
        const T *weights = terms_.weights, *limits = terms_.limits;
        std::vector<int>& edges = network_.edges;
        edges.resize(among_.size());
        std::size_t count = 0;
        for (const int e : among_) {
            edges[count] = e;
            const bool is_open = !limits || limits[e] != T(0), gains = weights[e] > T(0);
            count += (signs[tail[e]] * signs[head[e]] == fitting) & is_open & gains;
        }
        edges.resize(count);
        network_.arcs.resize(count);
        for (std::size_t arc = 0; arc < count; ++arc) {
            const int e = edges[arc], left = signs[tail[e]] > 0 ? tail[e] : head[e];
            network_.arcs[arc] = {left, tail[e] + head[e] - left, weights[e]};
        }
    }

    void split_into_sides() {
        const int n = market_.edges.n;
        sides_.reset(n);
        for (const Arc<T>& arc : network_.arcs) sides_.oppose(arc.tail, arc.head);
        copied_.clear();
        for (int v = 0; v < n; ++v) {
            network_.is_left[v] = sides_.is_left(v) || sides_.is_odd(v);
            if (!sides_.is_odd(v)) continue;
            right_copies_[v] = network_.size();
            copied_.push_back(v);
            network_.quantities.push_back(terms_.amounts[v]);
            network_.is_left.push_back(false);
        }
        for (std::size_t arc = 0, count = network_.edges.size(); arc < count; ++arc) {
            const auto [u, v, weight] = network_.arcs[arc];
            if (right_copies_[v] != v) {
                network_.arcs[arc].head = right_copies_[v];
                network_.arcs.push_back({v, right_copies_[u], weight});
                network_.edges.push_back(network_.edges[arc]);
            } else if (!network_.is_left[u]) network_.arcs[arc] = {v, u, weight};
        }
    }

    const Market<T>& market_;
    Terms<T> terms_;
    Network<T> network_;
    Sides sides_;
    std::vector<char> is_member_;
    std::vector<int> among_;  // the edges between members
    std::vector<int> signs_;  // 0 for a player who is no member
    std::vector<int> right_copies_, copied_;
};

}  // namespace matchcore
