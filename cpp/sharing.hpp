// Shares independent tasks among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

#include "pulse.hpp"

namespace matchcore {

struct Stopped {};  // unwinds a thread whose work is no longer wanted

// Hands out each of 0 … count − 1 once.
class Tasks {
public:
    explicit Tasks(std::size_t count) : count_(count) {}

    bool take(std::size_t& task) { return (task = next_++) < count_; }

    // Runs `work` on this thread and on others, and calls the listener while it waits for those. An exception on this
    // thread sets `is_stopped`, which the others' work must heed.
    void share(unsigned threads, const std::function<void()>& listener, std::atomic<bool>& is_stopped,
               const std::function<void()>& work) {
        std::vector<std::future<void>> helpers;  // each waits for its thread when it is destroyed
        try {
            while (helpers.size() + 1 < std::min<std::size_t>(threads, count_))
                helpers.push_back(std::async(std::launch::async, work));
        } catch (const std::system_error&) {  // no room for another thread, so fewer do the work
        }
        try {
            work();
            for (auto& helper : helpers) {
                while (helper.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) listener();
                helper.get();
            }
        } catch (...) {
            is_stopped = true;
            throw;
        }
    }

    // The same, with a pulse for each thread. Only this one's calls the listener, and its exception stops them all.
    void share(unsigned threads, const std::function<void()>& listener, const std::function<void(Pulse&)>& work) {
        std::atomic<bool> is_stopped{false};
        const auto listen = [&, caller = std::this_thread::get_id()] {
            if (is_stopped) throw Stopped();
            if (std::this_thread::get_id() == caller) listener();
        };
        share(threads, listener, is_stopped, [&] {
            Pulse pulse(listen);
            work(pulse);
        });
    }

private:
    const std::size_t count_;
    std::atomic<std::size_t> next_{0};
};

}  // namespace matchcore
