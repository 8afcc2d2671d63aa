// One period's market as a network with two sides, and the prices and flows that solve it.
#pragma once

#include <cstddef>
#include <vector>

#include "../components.hpp"
#include "../wide.hpp"

namespace matchcore {

template <class T> struct Arc {
    int tail, head;  // on the left, and on the right
    T weight;        // earned by each unit
};

template <class T> struct Network {
    std::vector<T> quantities;  // for each node, the most that its arcs carry in all. Above 0 if it has any.
    std::vector<char> is_left;
    std::vector<Arc<T>> arcs;
    std::vector<T> limits;  // for each arc, above 0, or −1 for none. Empty if no arc has one.

    int size() const { return static_cast<int>(quantities.size()); }
};

template <class T> struct Carried {
    int arc;
    T amount;  // above 0
};

}  // namespace matchcore
