// Gives a matching problem the form in which it is solved fastest, and gives the answer back in the form that was
// asked.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "locality.hpp"
#include "matching.hpp"
#include "shortlist.hpp"

namespace matchcore {

// Gives no answer unless the graph is dense, and a few rounds of pricing settle it.
template <class T> std::optional<Answer<T>> solve_on_shortlist(const Problem<T>& problem, Pulse& pulse) {
    constexpr int ROUNDS = 4;
    const auto [n, m, tail, head] = problem.edges;
    if (n == 0 || problem.start_prices_4x) return {};
    const int largest = std::max(1, *std::max_element(problem.capacity, problem.capacity + n));
    if (m / n / largest < 2 * ROUNDS * Shortlist<T>::PICKS) return {};
    Shortlist<T> shortlist(problem, largest);
    for (int round = 0; round < ROUNDS; ++round) {
        Answer<T> answer = Matcher<T>(shortlist.problem(), pulse).run();
        const std::size_t unpaid = shortlist.add_unpaid(answer);
        if (unpaid > std::size_t(m) / 4) break;  // all vertices want the same few partners
        if (unpaid > 0) continue;
        shortlist.restore(answer);
        return answer;
    }
    return {};
}

// Vertex v is solved as vertex number[v].
template <class T> Answer<T> solve_renumbered(Problem<T> problem, const std::vector<int>& number, Pulse& pulse) {
    const auto [n, m, old_tail, old_head] = problem.edges;
    std::vector<int> original(n);
    for (int v = 0; v < n; ++v) original[number[v]] = v;
    Flat<int> tail(m), head(m);
    for (int e = 0; e < m; ++e) {
        tail[e] = number[old_tail[e]];
        head[e] = number[old_head[e]];
    }
    const std::vector<int> capacity = gathered(problem.capacity, original);
    std::vector<T> start_4x;
    if (problem.start_prices_4x) {
        start_4x = gathered(problem.start_prices_4x, original);
        problem.start_prices_4x = start_4x.data();
    }
    problem.edges = {n, m, tail.data(), head.data()};
    problem.capacity = capacity.data();

    Answer<T> answer = Matcher<T>(problem, pulse).run();
    auto& [high_4x, low_4x, partners, rivals] = answer.relaxation.extremes;
    for (auto* prices : {&answer.relaxation.prices_4x, &high_4x, &low_4x, &answer.optimum.prices_4x})
        if (!prices->empty()) *prices = gathered(prices->data(), number);
    for (auto* labels : {&partners, &rivals, &answer.optimum.homes})
        if (!labels->empty()) *labels = gathered(labels->data(), number);
    for (auto* neighbours : {&partners, &rivals})
        for (int& v : *neighbours) v = v == NONE ? NONE : original[v];
    return answer;
}

template <class T> Answer<T> solve(const Problem<T>& problem, Pulse& pulse) {
    if constexpr (IS_NARROW<T>) {
        if (auto answer = solve_on_shortlist(problem, pulse)) return std::move(*answer);
        const std::vector<int> number = Locality::numbers(problem.edges);
        if (!number.empty()) return solve_renumbered(problem, number, pulse);
    }
    return Matcher<T>(problem, pulse).run();
}

}  // namespace matchcore
