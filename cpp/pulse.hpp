// Lets long work report progress, and be interrupted by an exception from the listener.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <utility>

namespace matchcore {

class Pulse {
public:
    explicit Pulse(std::function<void()> listener) : listener_(std::move(listener)) {}

    // Counts work, and calls the listener about ten times a second.
    void beat(std::size_t work = 1) {
        if ((work_ += work) < (1 << 16)) return;
        work_ = 0;
        const auto now = std::chrono::steady_clock::now();
        if (now - last_ < std::chrono::milliseconds(100)) return;
        last_ = now;
        listener_();
    }

private:
    std::function<void()> listener_;
    std::size_t work_ = 0;  // since the time was last read, which is too slow to do at every beat
    std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace matchcore
