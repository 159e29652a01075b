#include "framework/runtime/probes/survey.hpp"

#include "framework/model/affine.hpp"

namespace netprox {

Survey::Survey(const Problem& written, const Engine& main, Transport& ranks)
    : problem(written),
      transport(ranks),
      program_(main.program->bases.empty() && !main.program->merged_system
                   ? main.program
                   : std::make_shared<Program>(compile(written, {}, ranks))),
      units_(!main.units.are_shared     ? plain_units(*program_)
             : program_ == main.program ? main.units
                                        : units_from_data(*program_, ranks)),
      index_(*program_) {}

std::vector<double> Survey::costs_at(bool is_edge, Index place) const {
  std::vector<double> costs;
  for (const Index entry : index_.entries(is_edge, place)) {
    costs.push_back(entry == PlaceIndex::unused ? 0 : units_.cost / units_.weight_at(entry));
  }
  return costs;
}

Constants Survey::units_of_rows(const Affine& map, const Shape& shape, bool at_edges) const {
  return tabulate(shape.members.size(), map.rows(), units_.are_even && map.coefficients.is_shared(),
                  [&](std::size_t m, double* out) {
                    const std::vector<double> units = units_at(at_edges, shape.members[m]);
                    for (std::size_t r = 0; r < map.rows(); ++r) {
                      const double unit = row_unit(map, m, r, units.data());
                      out[r] = unit > 0 ? unit : 1;
                    }
                  });
}

}  // namespace netprox
