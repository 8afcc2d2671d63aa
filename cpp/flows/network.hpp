// One period's market as a network with two sides.
#pragma once

#include <vector>

#include "../components.hpp"
#include "../wide.hpp"

namespace matchcore {

// A way to send more flow. From left to right it trades on an edge, and has the edge's weight, above 0. From right to
// left it undoes a trade, and has minus that weight. To or from the ground it has weight 0.
template <class T> struct Arc {
    int tail, head;
    T weight;

    Arc reversed() const { return {head, tail, -weight}; }
};

template <class T> struct Network {
    std::vector<T> quantities;  // for each node, the most that its arcs carry in all. Above 0 if it has any.
    std::vector<char> is_left;
    std::vector<Arc<T>> arcs;
    std::vector<int> edges;     // for each arc, or NONE for the ground's
    const T* limits = nullptr;  // for each edge, negative for none. Null if no edge has one.

    int size() const { return static_cast<int>(quantities.size()); }
    int ground() const { return size(); }  // one more node, which takes and gives what is not traded
};

}  // namespace matchcore
