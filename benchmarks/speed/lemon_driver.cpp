// Times LEMON's MaxWeightedMatching. Reads n, m and then m triples (u, v, weight), all 64-bit, from a file.
// Prints the optimum, the seconds that the matching alone took (building the graph is not counted), and peak bytes.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>

int main(int argc, char** argv) {
    using Graph = lemon::SmartGraph;
    using Weights = Graph::EdgeMap<long long>;
    std::FILE* file = argc == 2 ? std::fopen(argv[1], "rb") : nullptr;
    long long size[2], edge[3];
    if (!file || std::fread(size, 8, 2, file) != 2) return 2;
    Graph graph;
    graph.reserveNode(size[0]);
    graph.reserveEdge(size[1]);
    Weights weights(graph);
    for (long long v = 0; v < size[0]; ++v) graph.addNode();
    while (std::fread(edge, 8, 3, file) == 3)
        weights[graph.addEdge(graph.nodeFromId(edge[0]), graph.nodeFromId(edge[1]))] = edge[2];

    const auto start = std::chrono::steady_clock::now();
    lemon::MaxWeightedMatching<Graph, Weights> matching(graph, weights);
    matching.run();
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    long long peak = 0;
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word;)
        if (word == "VmHWM:") status >> peak;
    std::printf("%lld %.6f %lld\n", matching.matchingWeight(), took.count(), peak * 1024);
}
