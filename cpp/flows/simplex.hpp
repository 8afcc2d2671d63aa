// The network simplex method, for the flow of greatest weight that uses each node's quantity at most.
//
// What a node leaves unused goes along an arc of weight 0 to or from the ground, which is the root of the basis tree.
// The tree is kept strongly feasible (Cunningham), so the method cannot cycle. It only adds, subtracts and compares
// quantities, and so takes the same steps when all are multiplied by one number.
//
// A pivot updates no prices, as that would cost a whole subtree. They are worked out once for each round of pivots,
// which takes the arcs that then gain most, and learns each one's present gain from the walk around its cycle.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "../pulse.hpp"
#include "network.hpp"

namespace matchcore {

constexpr int KEEP = 4, EFFORT = 3, LEAST = 16;

template <class T> class Simplex {
public:
    struct Node {
        T flow, rise;  // on the arc to the parent; and the node's potential less the parent's
        int parent;    // on the other side, or the ground
        int arc;       // to the parent; NONE for the ground's
        unsigned mark;
        bool is_left;
    };

    explicit Simplex(Pulse& pulse) : pulse_(pulse) {}

    void solve(const Network<T>& network) {
        start(network);
        if (network.limits.empty()) return improve<false>();
        improve<true>();
    }

    int parent(int v) const { return nodes_[v].parent; }
    int ground() const { return ground_; }
    T price(int v) const { return nodes_[v].is_left ? potentials_[v] : -potentials_[v]; }
    // Whether the arc to the node's parent could carry both more and less.
    bool is_slack(int v) const { return nodes_[v].flow > T(0) && nodes_[v].flow != limit_of(nodes_[v].arc); }
    bool is_full(int arc) const { return !is_full_.empty() && is_full_[arc]; }

    void flows(std::vector<Carried<T>>& found) const {
        found.clear();
        for (int v = 0; v < ground_; ++v)
            if (nodes_[v].arc != NONE && nodes_[v].flow > T(0)) found.push_back({nodes_[v].arc, nodes_[v].flow});
        for (std::size_t arc = 0; arc < is_full_.size(); ++arc)
            if (is_full_[arc]) found.push_back({static_cast<int>(arc), network_->limits[arc]});
    }

private:
    struct Candidate : Arc<T> {
        int arc;
    };

    void start(const Network<T>& network) {
        network_ = &network;
        ground_ = network.size();
        nodes_.resize(ground_ + 1);
        shortlist_.clear();
        for (int v = 0; v < ground_; ++v) {
            const bool is_left = network.is_left[v];
            nodes_[v] = {network.quantities[v], T(0), ground_, NONE, 0, is_left};
            shortlist_.push_back({{is_left ? v : ground_, is_left ? ground_ : v, T(0)}, NONE});
        }
        nodes_[ground_] = {T(0), T(0), ground_, NONE, 0, false};
        potentials_.assign(ground_ + 1, T(0));
        is_full_.assign(network.limits.size(), false);
        mark_ = 0;
        tried_ = 0;
    }

    Candidate candidate(int arc) const { return {network_->arcs[arc], arc}; }
    T limit_of(int arc) const { return arc == NONE || is_full_.empty() ? T(-1) : network_->limits[arc]; }

    // What a unit more on the arc would earn, or on a full arc a unit less. It is 0 on the tree.
    template <bool LIMITED> T gain_of(const Arc<T>& ends, int arc) const {
        const T gain = ends.weight - potentials_[ends.tail] + potentials_[ends.head];
        return LIMITED && arc != NONE && is_full_[arc] ? -gain : gain;
    }

    template <bool LIMITED> void improve() {
        const std::size_t m = network_->arcs.size();
        const std::size_t run = std::max<std::size_t>(m / (std::size_t(KEEP) * ground_ + 1), 1);
        pivots_ = 0;
        work_ = 0;
        set_potentials();
        for (bool first = true;; first = false) {
            const std::size_t before = pivots_;
            scan_all<LIMITED>(run, first);
            while (scan_shortlist<LIMITED>() > T(0)) {
                set_potentials();
            }
            if (pivots_ == before) break;
        }
    }

    void set_potentials() {
        nodes_[ground_].mark = ++mark_;
        for (int v = 0; v < ground_; ++v) {
            int top = v;
            T sum(0);
            for (; nodes_[top].mark != mark_; top = nodes_[top].parent) sum += nodes_[top].rise;
            sum += potentials_[top];
            for (int on = v; on != top; on = nodes_[on].parent) {
                potentials_[on] = sum;
                sum -= nodes_[on].rise;
                nodes_[on].mark = mark_;
            }
        }
    }

    // Prices every arc. The best of each `run` joins the shortlist if it gains, and in the `first` scan in any case.
    template <bool LIMITED> void scan_all(std::size_t run, bool first) {
        const Arc<T>* arcs = network_->arcs.data();
        const std::size_t m = network_->arcs.size();
        for (std::size_t from = 0; from < m; from += run) {
            const std::size_t to = std::min(from + run, m);
            std::size_t best = from;
            T best_gain = gain_of<LIMITED>(arcs[from], int(from));
            for (std::size_t arc = from + 1; arc < to; ++arc) {
                const T gain = gain_of<LIMITED>(arcs[arc], int(arc));
                best = gain > best_gain ? arc : best;
                best_gain = gain > best_gain ? gain : best_gain;
            }
            if (first || best_gain > T(0)) shortlist_.push_back(candidate(int(best)));
        }
        pulse_.beat(m);
    }

    std::vector<std::pair<T, int>> gaining_;
    std::size_t tried_ = 0;
    template <bool LIMITED> T scan_shortlist() {
        const Candidate* listed = shortlist_.data();
        const std::size_t count = shortlist_.size();
        gaining_.resize(count + 1);
        std::size_t k = 0;
        for (std::size_t at = 0; at < count; ++at) {
            const T gain = gain_of<LIMITED>(listed[at], listed[at].arc);
            gaining_[k] = {gain, int(at)};
            k += gain > T(0);
        }
        if (!k) return 0;
        auto by = [](auto& a, auto& b) { return a.first > b.first; };
        const std::size_t until = work_ + count * LEAST / 64 + 256;
        for (std::size_t from = 0, take = std::min(k, tried_ + 16); from < k && work_ < until;
             take = std::min(k, 2 * take)) {
            std::nth_element(gaining_.begin() + from, gaining_.begin() + take - 1, gaining_.begin() + k, by);
            std::sort(gaining_.begin() + from, gaining_.begin() + take, by);
            for (; from < take && work_ < until; ++from) {
                pivot(listed[gaining_[from].second]);
                work_ += 2;
            }
            tried_ = from;
            if (gaining_[from - 1].first < gaining_[0].first >> EFFORT) break;
        }
        pulse_.beat(count);
        return gaining_[0].first;
    }

    int join_of(int one, int other) {
        nodes_[one].mark = nodes_[other].mark = ++mark_;
        while (true) {
            if (one != ground_) {
                one = nodes_[one].parent;
                if (nodes_[one].mark == mark_) return one;
                nodes_[one].mark = mark_;
            }
            std::swap(one, other);
            ++work_;
        }
    }

    // Sends flow from `from` to `to` along the entering arc, up the tree to where their paths join, and down again.
    void pivot(const Candidate entering) {
        const bool was_full = entering.arc != NONE && is_full(entering.arc);
        const int from = was_full ? entering.head : entering.tail, to = was_full ? entering.tail : entering.head;
        const int join = join_of(from, to);
        // Of the arcs that block first, the last on the way round from the join leaves. −1 stands for no bound.
        T gain = was_full ? -entering.weight : entering.weight, amount = limit_of(entering.arc);
        int leaving = NONE;
        bool leaves_above_to = false;
        for (int v = from; v != join; v = nodes_[v].parent) {
            gain -= nodes_[v].rise;
            const T room = room_of(nodes_[v], !nodes_[v].is_left);
            if (room >= T(0) && (amount < T(0) || room < amount)) {
                amount = room;
                leaving = v;
            }
        }
        for (int v = to; v != join; v = nodes_[v].parent) {
            gain += nodes_[v].rise;
            const T room = room_of(nodes_[v], nodes_[v].is_left);
            if (room >= T(0) && (amount < T(0) || room <= amount)) {
                amount = room;
                leaving = v;
                leaves_above_to = true;
            }
        }
        if (gain <= T(0)) return;
        if (amount > T(0)) {
            for (int v = from; v != join; v = nodes_[v].parent) nodes_[v].flow += nodes_[v].is_left ? -amount : amount;
            for (int v = to; v != join; v = nodes_[v].parent) nodes_[v].flow += nodes_[v].is_left ? amount : -amount;
        }
        ++pivots_;
        if (leaving == NONE) {
            is_full_[entering.arc] = !was_full;
            return;
        }
        if (nodes_[leaving].flow > T(0)) is_full_[nodes_[leaving].arc] = true;
        if (was_full) is_full_[entering.arc] = false;
        int v = leaves_above_to ? to : from, parent = leaves_above_to ? from : to, arc = entering.arc;
        T flow = was_full ? limit_of(arc) - amount : amount,
          rise = nodes_[v].is_left ? entering.weight : -entering.weight;
        while (parent != leaving) {
            Node& node = nodes_[v];
            std::swap(node.arc, arc);
            std::swap(node.flow, flow);
            std::swap(node.rise, rise);
            rise = -rise;
            std::swap(node.parent, parent);
            std::swap(v, parent);
        }
    }

    // How far the flow to the node's parent can grow, or else shrink. Negative if there is no bound.
    T room_of(const Node& node, bool grows) const {
        return !grows ? node.flow : limit_of(node.arc) < T(0) ? T(-1) : limit_of(node.arc) - node.flow;
    }

    Pulse& pulse_;
    const Network<T>* network_ = nullptr;
    int ground_ = 0;
    unsigned mark_ = 0;
    std::vector<Node> nodes_;
    std::vector<T> potentials_;  // a left node's price, and minus a right one's
    std::vector<char> is_full_;  // for each arc, if any has a limit: whether it is at it, and outside the tree
    std::vector<Candidate> shortlist_;
    std::size_t pivots_ = 0, work_ = 0;
};

}  // namespace matchcore
