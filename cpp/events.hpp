// A priority queue for a clock that only moves forward.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "checked.hpp"

namespace matchcore {

// Events that are due at once skip the heap and are served first in, first out, so that ties are searched by breadth.
template <class T, class Payload> class EventQueue {
    friend Invariants<T>;

public:
    struct Timed {
        T time;
        Payload payload;
    };

    T now = 0;  // no event is earlier

    void clear() {
        heap_.clear();
        due_.clear();
        served_ = 0;
    }

    void push(const T& time, Payload payload) {
        if (time == now) return due_.push_back(payload);
        heap_.emplace_back();
        sift_up(heap_.size() - 1, {time, payload});
    }

    // Takes the earliest event and moves the clock to it, unless there is none before `limit`.
    bool pop_before(const T& limit, Payload& payload) {
        if (now >= limit) return false;
        if (served_ == due_.size()) {
            due_.clear();
            served_ = 0;
            if (heap_.empty() || heap_[0].time >= limit) return false;
            now = heap_[0].time;
            for (; !heap_.empty() && heap_[0].time == now; remove_first()) due_.push_back(heap_[0].payload);
        }
        payload = due_[served_++];
        return true;
    }

    // An event that is due, and that many places behind the next; or null.
    const Payload* waiting(std::size_t behind) const {
        return served_ + behind < due_.size() ? &due_[served_ + behind] : nullptr;
    }

private:
    void sift_up(std::size_t hole, const Timed& event) {
        for (; hole > 0 && event.time < heap_[(hole - 1) / 4].time; hole = (hole - 1) / 4)
            heap_[hole] = heap_[(hole - 1) / 4];
        heap_[hole] = event;
    }

    void remove_first() {
        const Timed last = heap_.back();
        heap_.pop_back();
        if (heap_.empty()) return;
        std::size_t hole = 0;
        for (std::size_t first = 1; first < heap_.size(); first = 4 * hole + 1) {
            std::size_t least = first;
            for (std::size_t child = first + 1; child < std::min(first + 4, heap_.size()); ++child)
                least = heap_[child].time < heap_[least].time ? child : least;
            heap_[hole] = heap_[least];
            hole = least;
        }
        sift_up(hole, last);
    }

    std::vector<Timed> heap_;   // entry i is no earlier than its parent, entry (i − 1) / 4
    std::vector<Payload> due_;  // the events at `now`, of which the first `served_` are done
    std::size_t served_ = 0;
};

}  // namespace matchcore
