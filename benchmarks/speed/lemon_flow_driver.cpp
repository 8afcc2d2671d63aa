// Times LEMON's NetworkSimplex or CostScaling on a market with two sides. The file holds 64-bit integers: n, m, each
// player's quantity (negative on the right side), and m rows (left, right, weight, limit or −1).
// Prints the seconds that the solver alone took (building the graph is not counted), and each edge's amount to a file.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>

using Graph = lemon::SmartDigraph;
using Number = long long;

struct Market {
    Graph graph;
    Graph::NodeMap<Number> supply{graph};
    Graph::ArcMap<Number> cost{graph}, limit{graph};

    void add(Graph::Node tail, Graph::Node head, Number weight, Number most) {
        const Graph::Arc arc = graph.addArc(tail, head);
        cost[arc] = -weight;
        limit[arc] = most;
    }
};

template <class Solver> int solve(const Market& market, int edges, const char* answer) {
    const auto start = std::chrono::steady_clock::now();
    Solver solver(market.graph);
    if (solver.supplyMap(market.supply).costMap(market.cost).upperMap(market.limit).run() != Solver::OPTIMAL) return 1;
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    std::printf("%.6f\n", took.count());
    std::FILE* file = std::fopen(answer, "wb");
    for (int e = 0; file && e < edges; ++e) {
        const Number amount = solver.flow(Graph::arcFromId(e));
        std::fwrite(&amount, 8, 1, file);
    }
    return !file || std::fclose(file);
}

int main(int argc, char** argv) {
    std::FILE* file = argc == 4 ? std::fopen(argv[2], "rb") : nullptr;
    Number size[2], row[4], balance = 0;
    if (!file || std::fread(size, 8, 2, file) != 2) return 2;
    Market market;
    for (Number v = 0; v < size[0] && std::fread(row, 8, 1, file) == 1; ++v) {
        market.supply[market.graph.addNode()] = row[0];
        balance += row[0];
    }
    while (std::fread(row, 8, 4, file) == 4) {
        const Graph::Node tail = Graph::nodeFromId(row[0]), head = Graph::nodeFromId(row[1]);
        market.add(tail, head, row[2], row[3] < 0 ? std::min(market.supply[tail], -market.supply[head]) : row[3]);
    }
    const Graph::Node ground = market.graph.addNode();  // takes and gives what is not traded
    market.supply[ground] = -balance;
    for (int v = 0; v < size[0]; ++v) {
        const Graph::Node node = Graph::nodeFromId(v);
        const Number supply = market.supply[node];
        market.add(supply > 0 ? node : ground, supply > 0 ? ground : node, 0, std::llabs(supply));
    }
    if (std::string(argv[1]) == "simplex") return solve<lemon::NetworkSimplex<Graph, Number>>(market, size[1], argv[3]);
    return solve<lemon::CostScaling<Graph, Number>>(market, size[1], argv[3]);
}
