// A `Grower` for any weights and capacities, which goes on with the search of `Matcher`.
//
// A new vertex starts with no partner, at a price that pays for all its edges. All other duals stay feasible, those of
// blossoms too, so the new vertices are the only roots.
#pragma once

#include <algorithm>
#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

#include "groups.hpp"
#include "matching.hpp"

namespace matchcore {

template <class T> class GrowingMatcher : public Grower<T>, Matcher<T> {
    using Matcher<T>::graph_;
    using Matcher<T>::forest_;
    using Matcher<T>::pulse_;
    static constexpr int MANY_CYCLES = 8;  // the fractional optimum of a random graph has fewer, and of a map far more

public:
    GrowingMatcher(const GroupedGraph<T>& whole, Pulse& pulse)
        : Matcher<T>({whole.edges(), whole.capacity, whole.weight.data(), nullptr, nullptr, false, true}, pulse),
          whole_(whole), is_present_(whole.count()), prices_4x_(graph_.size()) {
        std::size_t inside = 0;
        for (std::size_t e = 0; e < whole.weight.size(); ++e) {
            const int u = whole.tail[e], v = whole.head[e];
            inside += whole.group_of[u] == whole.group_of[v];
            largest_capacity_ = std::max({largest_capacity_, whole.capacity[u], whole.capacity[v]});
            has_loop_ |= u == v;
        }
        are_regions_ = 2 * inside > whole.weight.size();
        for (auto& vertex : graph_.vertices) vertex.end = vertex.begin;
        save(0);
    }

    T grow(int level, const std::vector<int>& groups, int kept_at) override {
        restore(level);
        // At large capacities each new edge would cost a search through a hub, and a fresh guess at prices is cheaper.
        const bool starts_anew = this->typical_capacity_ >= Matcher<T>::LARGE_CAPACITY;
        const bool is_cold = level == 0 || starts_anew;
        for (int group : groups) {
            whole_.join(group, is_present_,
                        [&](int e) { graph_.add(whole_.tail[e], whole_.head[e], whole_.weight[e]); });
            if (!is_cold) set_prices(group);
        }
        if (kept_at != NONE && starts_anew) save(std::exchange(kept_at, NONE));
        if (is_cold) this->start_cold();
        else if (forest_.fractional) hold_auction();
        return finish(kept_at);
    }

private:
    struct State {
        Blossoms<T> blossoms;
        Flat<typename MatchedGraph<T>::Vertex> vertices{};
        std::vector<int> matched_arcs{};
        std::vector<char> is_present{};
        bool fractional = true;
    };

    T finish(int kept_at) {
        this->clear_roots();
        // Searches through old blossoms are slow, so mostly the fractional optimum is kept, and rounded anew each time.
        // But a region disturbs only its border, and then the many blossoms elsewhere are worth keeping.
        const bool keeps_blossoms = !forest_.fractional || (are_regions_ && count_cycles() >= MANY_CYCLES);
        if (kept_at != NONE && !keeps_blossoms) save(kept_at);
        if (std::exchange(forest_.fractional, false)) this->clear_roots();
        if (kept_at != NONE && keeps_blossoms) save(kept_at);
        T value_2x = 0;
        each_matched_arc([&](int arc) { value_2x += graph_.arcs[arc].weight_4x >> 2; });
        return value_2x >> 1;
    }

    template <class Visit> void each_matched_arc(Visit visit) const {
        for (int v = 0; v < graph_.size(); ++v) graph_.each_matched_arc(v, visit);
    }

    int count_cycles() const {
        int count = 0;
        for (int node = graph_.size(); node < forest_.blossoms.count(); ++node) count += forest_.blossoms.is_top(node);
        return count;
    }

    // Each member pays what the other end leaves of an edge, or half where that end has no price yet.
    void set_prices(int group) {
        for (int v : whole_.members[group]) {
            T price_4x = 0;
            graph_.each_arc(v, [&](int arc) {
                const auto& edge = graph_.arcs[arc];
                const bool is_later = whole_.group_of[edge.to] == group && edge.to >= v;
                const T owed_4x = is_later ? edge.weight_4x >> 1 : edge.weight_4x - forest_.blossoms.price_4x(edge.to);
                price_4x = std::max(price_4x, owed_4x);
            });
            this->price_4x(v) = price_4x;
        }
    }

    // The odd cycles have no dual value, so they are forgotten, and their bases bid too.
    void hold_auction() {
        if constexpr (IS_NARROW<T>) {
            if (largest_capacity_ > 2 || has_loop_) return;
            for (int v = 0; v < graph_.size(); ++v) prices_4x_[v] = forest_.blossoms.price_4x(v);
            forest_.blossoms.assign(states_[0].blossoms);
            if (largest_capacity_ == 1) Auction<T, 1>(graph_, prices_4x_, pulse_).resume();
            else Auction<T, 2>(graph_, prices_4x_, pulse_).resume();
            for (int v = 0; v < graph_.size(); ++v) this->price_4x(v) = prices_4x_[v];
        }
    }

    void save(int level) {
        while (static_cast<int>(states_.size()) <= level) states_.push_back({forest_.blossoms});
        State& state = states_[level];
        state.blossoms.assign(forest_.blossoms);
        state.vertices = graph_.vertices;
        state.matched_arcs.clear();
        each_matched_arc([&](int arc) { state.matched_arcs.push_back(arc); });
        state.is_present = is_present_;
        state.fractional = forest_.fractional;
    }

    // Arcs are only ever added at the end of a vertex's run, so those of an earlier state are still in place.
    void restore(int level) {
        const State& state = states_[level];
        pulse_.beat(graph_.size());
        each_matched_arc([&](int arc) { graph_.arcs[arc].matched = false; });
        for (int arc : state.matched_arcs) graph_.arcs[arc].matched = true;
        forest_.blossoms.assign(state.blossoms);
        graph_.vertices = state.vertices;
        is_present_ = state.is_present;
        forest_.fractional = state.fractional;
    }

    const GroupedGraph<T>& whole_;
    std::vector<char> is_present_;  // of each group
    std::deque<State> states_;      // by level
    Flat<T> prices_4x_;             // scratch, kept for its memory
    int largest_capacity_ = 0;
    bool has_loop_ = false;
    bool are_regions_ = false;  // most edges lie inside a group
};

}  // namespace matchcore
