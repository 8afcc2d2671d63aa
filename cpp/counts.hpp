// The weights of the best matchings in a graph of classes of twins, for many numbers of twins from each class.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "matching.hpp"
#include "unions.hpp"

namespace matchcore {

// A vertex stands for a class. An edge joins all twins of its two classes, and a loop all those of one.
// Each class brings from `fewest` to `most` twins. The values are listed with the last class counting fastest.
template <class T> struct Classes {
    EdgeList edges;
    const int* capacity;
    const T* weight;
    const int *fewest, *most;
};

// For large classes. It keeps only how many edges of each kind are matched.
//
// Any such numbers within the classes' total capacities can be had, since a twin with two partners more than another
// can hand one over. If they are not the best, then an alternating walk that passes no class more than twice improves
// them. So the best move depends only on which amounts are 0, 1 or more, and few such patterns occur.
template <class T> class CountsByMoves {
    static constexpr std::int64_t REACH = 2;

public:
    CountsByMoves(const Classes<T>& classes, Pulse& pulse)
        : classes_(classes), n_(classes.edges.n), m_(classes.edges.m), pulse_(pulse),
          states_(n_ + 1, {std::vector<std::int64_t>(2 * m_ + n_), std::vector<int>(n_), T(0)}),
          pattern_(2 * m_ + n_, 0) {}

    std::vector<T> run() && {
        for (int c = 0; c < n_; ++c)
            while (states_[0].counts[c] < classes_.fewest[c]) add_twin(c, states_[0]);
        improve(states_[0]);
        visit(0);
        return std::move(values_);
    }

private:
    struct State {
        std::vector<std::int64_t> amounts;  // all ≥ 0, at the places that `matched`, `unmatched` and `room` give
        std::vector<int> counts;
        T value;
    };
    struct Move {
        std::vector<std::pair<int, int>> changes;  // a place among the amounts, and what it gains
        T gain = 0;
    };

    int matched(int e) const { return e; }
    int unmatched(int e) const { return m_ + e; }
    int room(int c) const { return 2 * m_ + c; }

    void visit(int c) {
        State& state = states_[c];
        if (c == n_) return values_.push_back(state.value);
        for (;;) {
            if (c + 1 == n_) states_[n_].value = state.value;
            else states_[c + 1] = state;
            visit(c + 1);
            if (state.counts[c] == classes_.most[c]) return;
            add_twin(c, state);
            improve(state);
        }
    }

    void add_twin(int c, State& state) const {
        for (int e = 0; e < m_; ++e) {
            const int u = classes_.edges.tail[e], v = classes_.edges.head[e];
            if (u == c || v == c) state.amounts[unmatched(e)] += state.counts[u == c ? v : u];
        }
        state.amounts[room(c)] += classes_.capacity[c];
        ++state.counts[c];
    }

    void improve(State& state) {
        const auto fits = [&](const auto& change) { return state.amounts[change.first] + change.second >= 0; };
        for (const Move* move; (move = &best_move(state))->gain > T(0);) {
            do {
                for (const auto& [place, change] : move->changes) state.amounts[place] += change;
                state.value += move->gain;
            } while (std::all_of(move->changes.begin(), move->changes.end(), fits));
        }
    }

    const Move& best_move(const State& state) {
        pulse_.beat(pattern_.size());
        std::transform(state.amounts.begin(), state.amounts.end(), pattern_.begin(),
                       [](std::int64_t amount) { return static_cast<char>(std::min(amount, REACH)); });
        const auto [known, is_new] = moves_.try_emplace(pattern_);
        if (is_new) known->second = solve_pattern();
        return known->second;
    }

    // Matches anew the few edges that the pattern shows.
    Move solve_pattern() const {
        std::vector<int> capacity(pattern_.begin() + room(0), pattern_.end()), tail, head, kinds;
        std::vector<T> weight;
        for (int e = 0; e < m_; ++e) {
            const int u = classes_.edges.tail[e], v = classes_.edges.head[e];
            for (int c : {u, v}) capacity[c] += pattern_[matched(e)];
            for (int copy = 0; copy < pattern_[matched(e)] + pattern_[unmatched(e)]; ++copy) {
                tail.push_back(u);
                head.push_back(v);
                kinds.push_back(e);
                weight.push_back(classes_.weight[e]);
            }
        }
        const EdgeList edges{n_, static_cast<int>(kinds.size()), tail.data(), head.data()};
        const Answer<T> answer =
            Matcher<T>({edges, capacity.data(), weight.data(), nullptr, nullptr, false, true}, pulse_).run();
        Move move;
        std::vector<int> changes(pattern_.size());
        const auto match = [&](int e, int sign) {
            changes[matched(e)] += sign;
            for (int place : {unmatched(e), room(classes_.edges.tail[e]), room(classes_.edges.head[e])})
                changes[place] -= sign;
            move.gain += signed_by(sign, classes_.weight[e]);
        };
        for (int e = 0; e < m_; ++e)
            for (int copy = 0; copy < pattern_[matched(e)]; ++copy) match(e, -1);
        for (int edge : answer.optimum.edges) match(kinds[edge], 1);
        for (int place = 0; place < static_cast<int>(changes.size()); ++place)
            if (changes[place] != 0) move.changes.emplace_back(place, changes[place]);
        return move;
    }

    const Classes<T> classes_;
    const int n_, m_;
    Pulse& pulse_;
    std::vector<State> states_;  // in that of class c, all later classes are at their fewest
    std::string pattern_;        // the amounts, cut off at `REACH`
    std::unordered_map<std::string, Move> moves_;
    std::vector<T> values_;
};

// For small classes, whose patterns seldom repeat. It grows matchings of the twins themselves.
template <class T> class CountsByTwins {
public:
    explicit CountsByTwins(const Classes<T>& classes) : classes_(classes), first_(classes.edges.n + 1) {
        std::partial_sum(classes.most, classes.most + classes.edges.n, first_.begin() + 1);
    }

    std::vector<T> run(const Workforce& workforce) && {
        std::vector<int> capacity, tail, head, present, twins(first_.back());
        std::vector<T> weight;
        std::iota(twins.begin(), twins.end(), 0);
        for (int c = 0; c < classes_.edges.n; ++c) {
            capacity.resize(first_[c + 1], classes_.capacity[c]);
            for (int i = 0; i < classes_.fewest[c]; ++i) present.push_back(first_[c] + i);
        }
        for (int e = 0; e < classes_.edges.m; ++e) {
            const int one = classes_.edges.tail[e], other = classes_.edges.head[e];
            for (int u = first_[one]; u < first_[one + 1]; ++u)
                for (int v = one == other ? u + 1 : first_[other]; v < first_[other + 1]; ++v) {
                    tail.push_back(u);
                    head.push_back(v);
                    weight.push_back(classes_.weight[e]);
                }
        }
        const EdgeList edges{first_.back(), static_cast<int>(tail.size()), tail.data(), head.data()};
        const GroupedGraph<T> graph(edges, capacity.data(), weight.data(), twins.data(), edges.n);
        grow_in_tasks(graph, 1, workforce,
                      [&](std::size_t, Grower<T>& grower, auto&) { visit(0, 1, grower.grow(0, present, 1), grower); });
        return std::move(values_);
    }

private:
    // In what is kept at `level`, this class and all later ones are at their fewest.
    void visit(int c, int level, const T& value, Grower<T>& grower) {
        if (c == classes_.edges.n) return values_.push_back(value);
        visit(c + 1, level, value, grower);
        for (int twin = first_[c] + classes_.fewest[c], from = level; twin < first_[c + 1]; ++twin) {
            const bool is_last = c + 1 == classes_.edges.n && twin + 1 == first_[c + 1];
            joining_[0] = twin;
            const T grown = grower.grow(std::exchange(from, level + 1), joining_, is_last ? NONE : level + 1);
            visit(c + 1, level + 1, grown, grower);
        }
    }

    const Classes<T> classes_;
    std::vector<int> first_;  // of each class, its first twin
    std::vector<int> joining_ = std::vector<int>(1);
    std::vector<T> values_;
};

}  // namespace matchcore
