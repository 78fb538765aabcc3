#include <active_flux/discretization/formula_mean.h>
#include <active_flux/equations/formula/separation.h>
#include <active_flux/time/source_audit.h>

namespace ActiveFlux::internal
{
namespace
{
/// The true mean of a formula over a cell, and what the stages make of it. They take Simpson's
/// rule, or in a troubled cell the centre. That matters only where the first is wrong too.
template <int dim>
std::array<double, 2> true_and_nodal_mean(const FormulaMean<dim> &rule, const Layout<dim> &layout,
                                          const std::size_t cell)
{
  const Shape<dim> shape = shape_of(layout, cell);
  std::vector<double> variables = rule.variables;
  const auto at = [&](const int node) {
    for (int d = 0; d < dim; ++d)
      variables[1 + d] = shape.origin[d] + shape.nodes[node][d];
    bool has_missed = false;
    return rule.value(variables.data(), has_missed);
  };
  const double mean = rule.over(shape).mean;
  const double simpson = average_of(*layout.topology, cell, at), centre = at(centre_node<dim>);
  const double error = std::abs(simpson - mean);
  const bool is_smooth = error <= tuning::unresolved_source * std::abs(mean);
  return {mean, is_smooth || error > std::abs(centre - mean) ? simpson : centre};
}

/// The integral of the magnitude over the cells of this rank, and the error of the nodes.
template <int dim>
std::array<double, 2> audit_formula(const Formula &formula, const ConservationLaw<dim> &law,
                                    const Workspace<dim> &work, const Array &values,
                                    const double time)
{
  const Layout<dim> &layout = work.grid->layout;
  std::vector<std::array<double, 2>> means(layout.n_cells());
  work.grid->for_each_own_run([&](const std::size_t first, const int slot, const int length) {
    FormulaMean<dim> rule = mean_in_cells(formula, *layout.topology);
    rule.slack = dim < 3 ? 1e3 : 10.; // Three digits are enough.
    rule.variables[0] = time;
    for (int i = 0; i < length && first >= layout.n_points(); ++i) {
      const Components q = values.read(slot + i);
      rule.variables.resize(1 + dim);
      for (const Components &part :
           {q, law.bare().to_primitive(q), work.given.values.read(slot + i)})
        rule.variables.insert(rule.variables.end(), part.begin(), part.end());
      const std::size_t k = first + i - layout.n_points();
      means[k] = true_and_nodal_mean(rule, layout, k);
    }
  });
  std::array<double, 2> sums = {};
  for (std::size_t k = 0; k < means.size(); ++k)
    if (const auto [mean, nodal] = means[k]; std::isfinite(nodal - mean)) {
      sums[0] += layout.volumes[k] * std::abs(mean);
      sums[1] += layout.volumes[k] * (nodal - mean);
    }
  return sums;
}
} // namespace

template <int dim>
void audit_source(const SourceFormulas &rest, const ConservationLaw<dim> &law,
                  const Workspace<dim> &work, const Array &values, const Range &step,
                  const double end_time, History &history)
{
  // This takes a few tenths of a second on all but the largest meshes.
  const double n_audits = std::floor(
      std::clamp(1e5 / static_cast<double>(work.grid->layout.topology->n_cells), 2., 64.));
  const double spacing = std::max(std::abs(step.lower), std::abs(end_time)) / n_audits;
  const int n = values.n_components;
  // An irrational phase keeps the times off those at which a moving edge passes the nodes.
  constexpr double phase = M_SQRT2 - 1.;
  for (auto i = static_cast<int>(std::ceil(step.lower / spacing - phase));
       (i + phase) * spacing < step.upper; ++i)
    for (int c = 0; c < n; ++c)
      if (uses_position(rest[c], dim) && !has_noise(rest[c])) {
        auto sums = audit_formula(rest[c], law, work, values, (i + phase) * spacing);
        work.grid->ranks().sum(sums.data(), sums.size());
        history.audited_source.resize(n, 0.);
        history.source_defect.resize(n, 0.);
        history.audited_source[c] += spacing * sums[0];
        history.source_defect[c] += spacing * sums[1];
      }
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void audit_source(const SourceFormulas &, const ConservationLaw<dim> &,                 \
                             const Workspace<dim> &, const Array &, const Range &, double,         \
                             History &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
