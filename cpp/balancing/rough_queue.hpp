// A radix heap of items by a time that is known roughly, for a clock that only moves forward.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

namespace matchcore {

class RoughQueue {
public:
    // Ticks are the bits of a float, which are ordered as the floats ≥ 0 are. Rounding errs by at most one.
    using Tick = std::uint32_t;
    static constexpr Tick NEVER = ~Tick{0};

    struct Entry {
        Tick tick;
        int item;
    };

    static Tick tick_of(double time) {
        const auto narrow = static_cast<float>(time > 0 ? std::min(time, 1e38) : 0);
        Tick tick;
        std::memcpy(&tick, &narrow, sizeof tick);
        return tick;
    }

    // Every entry that is left has a later tick.
    Tick reached() const { return reached_; }

    // For a tick after `reached`.
    void push(Entry entry) {
        int digit = 0;
        for (Tick differs = entry.tick ^ reached_; differs >= RADIX; differs /= RADIX) ++digit;
        buckets_[digit * RADIX + (entry.tick >> digit * BITS) % RADIX].push_back(entry);
    }

    // Moves on to the earliest tick, and hands over its entries. False if there is none up to `latest`.
    bool advance(Tick latest, std::vector<Entry>& due) {
        for (int digit = 0; digit * BITS < 32 && latest > reached_; ++digit) {
            const Tick leading = reached_ >> digit * BITS;
            for (Tick value = leading % RADIX + 1; value < RADIX; ++value) {
                std::vector<Entry>& bucket = buckets_[digit * RADIX + value];
                if (bucket.empty()) continue;
                reached_ = latest;
                if (latest >> digit * BITS < leading - leading % RADIX + value) return false;
                for (const Entry& entry : bucket) reached_ = std::min(reached_, entry.tick);
                due.clear();
                for (const Entry& entry : std::exchange(bucket, {}))
                    if (entry.tick == reached_) due.push_back(entry);
                    else push(entry);
                return !due.empty();
            }
        }
        return false;
    }

private:
    static constexpr int BITS = 4;
    static constexpr Tick RADIX = 1 << BITS;

    Tick reached_ = 0;
    std::array<std::vector<Entry>, 32 / BITS * RADIX> buckets_;  // by the highest digit that is not that of `reached`
};

}  // namespace matchcore
