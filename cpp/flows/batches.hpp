// Runs of periods, each long enough to be worth handing to a thread.
#pragma once

#include <algorithm>
#include <cstddef>

#include "../pulse.hpp"
#include "market.hpp"

namespace matchcore {

class Batches {
public:
    template <class T>
    explicit Batches(const Market<T>& market)
        : periods_(market.periods), work_(market.edges.n + market.edges.m + 1), size_((1 << 15) / work_ + 1) {}

    std::size_t count() const { return (periods_ + size_ - 1) / size_; }
    std::size_t size_of(std::size_t batch) const { return std::min(size_, periods_ - batch * size_); }

    template <class Visit> void each_period(std::size_t batch, Pulse& pulse, Visit visit) const {
        for (std::size_t at = 0; at < size_of(batch); ++at) {
            visit(batch * size_ + at);
            pulse.beat(work_);
        }
    }

private:
    std::size_t periods_;
    std::size_t work_;  // of one period
    std::size_t size_;  // of each batch but the last
};

}  // namespace matchcore
