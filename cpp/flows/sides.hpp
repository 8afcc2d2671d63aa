// Puts the vertices of a graph on two sides, and finds the components in which an odd cycle prevents that.
#pragma once

#include <algorithm>
#include <vector>

namespace matchcore {

class Sides {
public:
    void reset(int n) {
        links_.resize(n);
        for (int v = 0; v < n; ++v) links_[v] = 2 * v;
        is_odd_.assign(n, false);
    }

    void oppose(int u, int v) {
        if ((links_[u] ^ links_[v]) == 1) return;
        const int one = find(u), other = find(v), root = std::min(one, other) / 2, joined = std::max(one, other) / 2;
        is_odd_[root] |= is_odd_[joined] | (one == other);
        if (root != joined) links_[joined] = 2 * root + ((one ^ other ^ 1) & 1);
    }

    bool is_left(int v) { return find(v) % 2 == 0; }
    bool is_odd(int v) { return is_odd_[find(v) / 2]; }

private:
    // The link that would lead from v straight to its root. Halves the path.
    int find(int v) {
        int parity = 0;
        for (; links_[v] != 2 * v; v = links_[v] / 2) {
            links_[v] = links_[links_[v] / 2] ^ (links_[v] & 1);
            parity ^= links_[v] & 1;
        }
        return 2 * v + parity;
    }

    std::vector<int> links_;    // twice the parent, plus 1 if that is on the other side
    std::vector<char> is_odd_;  // for each root
};

}  // namespace matchcore
