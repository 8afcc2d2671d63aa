// Numbers the vertices so that neighbours lie together in memory, where the graph allows it, as a map does.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <utility>
#include <vector>

#include "components.hpp"
#include "flat.hpp"

namespace matchcore {

// Grows one small ball after another, breadth first, each from the rim of an earlier one.
class Locality {
    static constexpr std::size_t BALL = 1024;     // vertices, whose arcs fit the processor's second cache
    static constexpr int FEWEST_EDGES = 1 << 17;  // a smaller graph stays in the cache in any order
    static constexpr int QUEUED = -2;             // in place of a number

public:
    // Each vertex's new number. Empty where the graph is small, is in good order already, or has no good order.
    static std::vector<int> numbers(EdgeList edges) {
        if (edges.m < FEWEST_EDGES || !is_scattered(edges)) return {};
        return Locality(edges).run();
    }

private:
    // In a random order, seven edges in eight span more than a sixteenth of the vertices.
    static bool is_scattered(EdgeList edges) {
        constexpr int STRIDE = 61;
        int far = 0;
        for (int e = 0; e < edges.m; e += STRIDE) far += std::abs(edges.tail[e] - edges.head[e]) > edges.n / 16;
        return 8 * far > 5 * (edges.m / STRIDE);
    }

    explicit Locality(EdgeList edges)
        : first_(edges.n + 1, 0), neighbours_(2 * std::size_t(edges.m)), number_(edges.n, NONE) {
        for (int e = 0; e < edges.m; ++e) {
            ++first_[edges.tail[e]];
            ++first_[edges.head[e]];
        }
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        for (int e = 0; e < edges.m; ++e) {
            if (e + 16 < edges.m) prefetch(neighbours_.data() + first_[edges.head[e + 16]]);
            neighbours_[--first_[edges.tail[e]]] = edges.head[e];
            neighbours_[--first_[edges.head[e]]] = edges.tail[e];
        }
    }

    std::vector<int> run() {
        for (int first = 0; first < static_cast<int>(number_.size()); ++first)
            for (rim_.assign(1, first); !rim_.empty();) {
                const int centre = rim_.back();
                rim_.pop_back();
                if (number_[centre] == NONE && !grow_ball(centre)) return {};
            }
        return std::move(number_);
    }

    // Returns false if the first full ball has more rim than inside, as in a random graph.
    bool grow_ball(int centre) {
        ball_.assign(1, centre);
        number_[centre] = QUEUED;
        std::size_t size = 0;
        for (; size < std::min(ball_.size(), BALL); ++size) {
            if (size + 4 < ball_.size()) prefetch(neighbours_.data() + first_[ball_[size + 4]]);
            const int v = ball_[size];
            number_[v] = count_++;
            for (int at = first_[v]; at < first_[v + 1]; ++at) {
                const int next = neighbours_[at];
                if (number_[next] != NONE) continue;
                number_[next] = QUEUED;
                prefetch(&first_[next]);
                ball_.push_back(next);
            }
        }
        for (std::size_t i = size; i < ball_.size(); ++i) {
            number_[ball_[i]] = NONE;
            rim_.push_back(ball_[i]);
        }
        return size < BALL || std::exchange(is_judged_, true) || ball_.size() < 2 * BALL;
    }

    Flat<int> first_, neighbours_;  // those of v are from first_[v] up to first_[v + 1]
    std::vector<int> number_, ball_, rim_;
    int count_ = 0;
    bool is_judged_ = false;
};

}  // namespace matchcore
