// A market over many periods, and the terms of its edges in one of them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../components.hpp"

namespace matchcore {

// A negative limit stands for none. The arrays of limits are null if no edge ever has one.
template <class T> struct Market {
    EdgeList edges;
    const T *weights, *limits;
    std::size_t periods;
    const T* amounts;  // for each period, for each player
    bool net;          // whether only opposite signs trade
    std::size_t dated_count;
    const std::int64_t* dated_slots;  // increasing: period · m + edge
    const T *dated_weights, *dated_limits;
};

template <class T> class Terms {
public:
    explicit Terms(const Market<T>& market) : weights(market.weights), limits(market.limits), market_(market) {
        if (!market.dated_count) return;
        own_weights_.assign(weights, weights + market.edges.m);
        weights = own_weights_.data();
        if (!limits) return;
        own_limits_.assign(limits, limits + market.edges.m);
        limits = own_limits_.data();
    }
    Terms(const Terms&) = delete;

    void move_to(std::size_t period) {
        amounts = market_.amounts + period * market_.edges.n;
        for (const int e : replaced_) {
            own_weights_[e] = market_.weights[e];
            if (limits) own_limits_[e] = market_.limits[e];
        }
        replaced_.clear();
        const std::int64_t *slots = market_.dated_slots, m = market_.edges.m, first = period * m;
        const std::size_t count = market_.dated_count;
        for (std::size_t at = std::lower_bound(slots, slots + count, first) - slots;
             at < count && slots[at] < first + m; ++at) {
            const int e = static_cast<int>(slots[at] - first);
            own_weights_[e] = market_.dated_weights[at];
            if (limits) own_limits_[e] = market_.dated_limits[at];
            replaced_.push_back(e);
        }
    }

    // Of the present period.
    const T *weights, *limits, *amounts = nullptr;

private:
    const Market<T>& market_;
    std::vector<T> own_weights_, own_limits_;  // copies, if any period has terms of its own
    std::vector<int> replaced_;
};

}  // namespace matchcore
