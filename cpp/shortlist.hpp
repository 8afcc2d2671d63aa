// The few edges of a dense graph that a best matching is likely to need.
//
// An optimum of the listed edges is one of the whole graph as soon as its duals pay for all the others too.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <utility>
#include <vector>

#include "matching.hpp"

namespace matchcore {

// The dual value of the blossoms that hold both of two vertices, in constant time.
// Blossoms are listed depth first, so between the two homes the least that any parent has is that of their meeting.
template <class T> class SharedDuals {
public:
    explicit SharedDuals(const Optimum<T>& optimum) : homes_(optimum.homes), totals_4x_(1, T(0)), least_4x_(1) {
        for (std::size_t i = 0; i < optimum.parents.size(); ++i) {
            least_4x_[0].push_back(totals_4x_[optimum.parents[i] + 1]);
            totals_4x_.push_back(least_4x_[0].back() + optimum.blossom_duals_4x[i]);
            level_.push_back(i ? level_[(i - 1) / 2] + 1 : 0);
        }
        for (std::size_t half = 1; half < least_4x_.back().size(); half *= 2) {
            const std::vector<T>& shorter = least_4x_.back();
            std::vector<T> longer(shorter.size() - half);
            for (std::size_t i = 0; i < longer.size(); ++i) longer[i] = std::min(shorter[i], shorter[i + half]);
            least_4x_.push_back(std::move(longer));
        }
    }

    T between_4x(int u, int v) const {
        const int first = std::min(homes_[u], homes_[v]) + 1, last = std::max(homes_[u], homes_[v]) + 1;
        if (first == last) return totals_4x_[first];
        const int level = level_[last - first - 1];
        return std::min(least_4x_[level][first], least_4x_[level][last - (1 << level)]);
    }

private:
    const std::vector<int>& homes_;
    std::vector<T> totals_4x_;              // of blossom i − 1 and all around it
    std::vector<std::vector<T>> least_4x_;  // [k][i]: the least total of a parent of blossoms i … i + 2^k − 1
    std::vector<int> level_;                // ⌊log₂(i + 1)⌋
};

template <class T> class Shortlist {
public:
    static constexpr int PICKS = 8;  // at a time, for each vertex and each unit of the largest capacity

    std::vector<int> tail, head;
    std::vector<T> weight;

    Shortlist(const Problem<T>& full, int largest_capacity)
        : full_(full), picks_(PICKS * largest_capacity), is_listed_(full.edges.m) {
        add_best([&](int e, int, int) { return full.weight[e]; });
    }

    Problem<T> problem() const {
        Problem<T> part = full_;
        part.edges = {full_.edges.n, static_cast<int>(tail.size()), tail.data(), head.data()};
        part.weight = weight.data();
        return part;
    }

    // Lists the edges to which this answer to `problem()` owes most. Returns to how many it owes anything.
    std::size_t add_unpaid(const Answer<T>& answer) {
        const SharedDuals<T> shared(answer.optimum);
        const T *relaxed = answer.relaxation.prices_4x.data(), *whole = answer.optimum.prices_4x.data();
        const T *high = answer.relaxation.extremes.high_4x.data(), *low = answer.relaxation.extremes.low_4x.data();
        return add_best([&, with_extremes = full_.with_extremes, is_whole = full_.whole](int e, int u, int v) {
            if (full_.weight[e] <= T(0)) return T(0);
            T paid_4x = relaxed[u] + relaxed[v];
            if (with_extremes) paid_4x = std::min({paid_4x, high[u] + low[v], low[u] + high[v]});
            if (is_whole) paid_4x = std::min(paid_4x, whole[u] + whole[v] + shared.between_4x(u, v));
            return twice(twice(full_.weight[e])) - paid_4x;
        });
    }

    // Makes an answer to `problem()` speak of the full problem's edges.
    void restore(Answer<T>& answer) const {
        std::vector<std::int8_t> halves(full_.edges.m);
        for (std::size_t i = 0; i < listed_.size(); ++i) halves[listed_[i]] = answer.relaxation.halves[i];
        answer.relaxation.halves = std::move(halves);
        for (int& e : answer.optimum.edges) e = listed_[e];
        for (int& end : answer.optimum.teeth) end = 2 * listed_[end / 2] + end % 2;
    }

private:
    struct Pick {
        T gain = 0;
        std::uint32_t lot = 0;  // scatters ties, or all vertices would pick the same few neighbours
        int edge = NONE;
        bool operator>(const Pick& other) const { return std::tie(gain, lot) > std::tie(other.gain, other.lot); }
    };

    static std::uint32_t lot_of(std::uint32_t edge) {
        const std::uint32_t mixed = edge * 0x9E3779B1u;
        return (mixed ^ mixed >> 15) * 0x85EBCA6Bu;
    }

    // Each vertex picks the unlisted edges of largest positive gain. Returns how many there were to pick from.
    template <class Gain> std::size_t add_best(Gain gain_of) {
        const EdgeList edges = full_.edges;
        std::vector<Pick> picks(std::size_t(picks_) * edges.n);  // for each vertex a run, from worst to best
        std::vector<T> bar(edges.n, T(0));                       // the gain of its worst
        std::size_t gaining = 0;
        for (int e = 0; e < edges.m; ++e) {
            const int u = edges.tail[e], v = edges.head[e];
            const T gain = gain_of(e, u, v);
            if (gain <= T(0) || is_listed_[e] || !can_pair(full_.capacity, u, v)) continue;
            ++gaining;
            for (int end : {u, v})
                if (gain >= bar[end]) bar[end] = offer(&picks[std::size_t(picks_) * end], {gain, lot_of(e), e});
        }
        if (gaining == 0) return 0;
        for (const Pick& pick : picks)
            if (pick.edge != NONE && !std::exchange(is_listed_[pick.edge], true)) listed_.push_back(pick.edge);
        std::sort(listed_.begin(), listed_.end());
        tail = gathered(edges.tail, listed_);
        head = gathered(edges.head, listed_);
        weight = gathered(full_.weight, listed_);
        return gaining;
    }

    T offer(Pick* run, const Pick& pick) const {
        if (pick > run[0]) {
            int at = 0;
            for (; at + 1 < picks_ && pick > run[at + 1]; ++at) run[at] = run[at + 1];
            run[at] = pick;
        }
        return run[0].gain;
    }

    const Problem<T>& full_;
    const int picks_;
    std::vector<int> listed_;  // increasing
    std::vector<char> is_listed_;
};

}  // namespace matchcore
