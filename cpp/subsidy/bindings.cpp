// The Python face of the subsidy's cutting planes. See src/matchcore/kernel/_subsidy.pyi.
#include <stdexcept>

#include "../convert.hpp"
#include "../invariants.hpp"
#include "cutting.hpp"

namespace matchcore {
namespace {

void start(CuttingPlanes* self, Array<int> capacity, Array<int> tail, Array<int> head, Array<std::int8_t> halves,
           Array<double> losses, double nudge) {
    const std::size_t n = capacity.size(), m = tail.size();
    const EdgeList edges = edge_list(n, tail, head, m);
    bool valid = halves.size() == m && losses.size() == m + n;
    for (std::size_t e = 0; valid && e < m; ++e) valid = tail(e) != head(e);
    for (std::size_t v = 0; valid && v < n; ++v) valid = capacity(v) >= 0 && capacity(v) <= 2;
    if (!valid) throw std::invalid_argument("the start does not fit the graph");
    nb::gil_scoped_release released;
    new (self) CuttingPlanes({edges, capacity.data(), halves.data(), losses.data(), nudge});
}

int advance(CuttingPlanes& self, std::size_t budget, unsigned threads, nb::callable listener) {
    self.listener = calling(listener);
    nb::gil_scoped_release released;
    return self.advance(budget, threads);
}

nb::object amounts(const CuttingPlanes& self) {
    std::vector<double> found = self.amounts();
    return give(found);
}

nb::tuple binding_cuts(const CuttingPlanes& self) {
    BindingCuts cuts = self.binding_cuts();
    return nb::make_tuple(give(cuts.member_starts), give(cuts.members), give(cuts.teeth), give(cuts.duals),
                          give(cuts.response_starts), give(cuts.variables), give(cuts.responses));
}

}  // namespace
}  // namespace matchcore

NB_MODULE(_subsidy, module) {
    nanobind::class_<matchcore::CuttingPlanes>(module, "CuttingPlanes")
        .def("__init__", &matchcore::start)
        .def("advance", &matchcore::advance)
        .def("amounts", &matchcore::amounts)
        .def("binding_cuts", &matchcore::binding_cuts);
}
