#include <active_flux/refinement/carry_largest.h>
#include <active_flux/refinement/criteria/forecast.h>
#include <active_flux/refinement/levels/choose_levels.h>
#include <active_flux/refinement/levels/transfer_levels.h>
#include <active_flux/simulation/adaptivity.h>
#include <active_flux/simulation/mesh/mesh_size.h>

namespace ActiveFlux::internal
{
namespace
{
/// The layers of cells that are refined around a rough one in a box with levels. That adapts so
/// cheaply that a thin buffer pays.
constexpr int buffer_of_levels = 2;

/// Where cells are short, they are freed in one pass and given away in the next.
constexpr int passes_per_level = 3;
} // namespace

template <int dim>
Adaptivity<dim>::Adaptivity(const Parameters &parameters, const Setup<dim> &setup,
                            Domain<dim> &domain, RunState &run_state)
    : parameters(parameters), setup(setup), domain(domain), run_state(run_state),
      n_initial_cells(domain.layout.topology->n_cells), limit(parameters, n_initial_cells),
      n_fitting_cells(
          parameters.refinement.levels > 0
              ? most_adaptive_cells(parameters, domain.layout.n_components, !domain.has_levels())
              : infinity)
{}

template <int dim>
double Adaptivity<dim>::travel() const
{
  return domain.has_levels() ? 2. * buffer_of_levels : (dim == 1 ? 2. : 1.) * default_buffer_cells;
}

template <int dim>
std::uint64_t Adaptivity<dim>::interval(const Scheme &resolved) const
{
  return parameters.refinement.levels == 0
             ? std::numeric_limits<std::uint64_t>::max()
             : static_cast<std::uint64_t>(std::clamp(dim * travel() / *resolved.cfl, 1., 1e9));
}

template <int dim>
Marks Adaptivity<dim>::mark(const Pass pass)
{
  const Layout<dim> &layout = domain.layout;
  const ConservationLaw<dim> &law = *setup.law;
  const double *state = domain.state.begin();
  const double time = run_state.time;
  Refinement refinement = {domain.initial.level,
                           domain.initial.level + parameters.refinement.levels};
  const double finest = domain.has_levels() ? std::ldexp(layout.topology->box->shortest_edge(),
                                                         -parameters.refinement.levels)
                                            : finest_edge(domain.mesh(), layout, refinement);
  const double reach = travel() * layout.topology->shortest_edge;
  refinement.buffer = pass == Pass::initial ? travel() * finest : reach;
  refinement.tolerance = parameters.refinement.tolerance;
  refinement.maximum_cells = limit.most;
  set_periodic<dim>(refinement, domain.initial.periodic);

  const Indicator<dim> indicator(layout, law, state, setup.watched);
  const Outlook<dim> outlook = {
      time, horizon_for(layout, law, state, indicator, reach, time, parameters.end_time), finest,
      pass == Pass::initial ? setup.initial_state : Field<dim>()};
  Demands<dim> demands = {
      indicator, coming_roughness(layout, law, setup.boundaries, state, indicator, outlook)};
  demands.follows_state = pass != Pass::ahead;
  if (!setup.allowed_levels.is_trivial())
    demands.allowed = [&](const std::size_t cell, const int level) {
      return setup.allowed_levels.in_cell(shape_of(layout, cell), level, n_initial_cells, time,
                                          0.5 * outlook.horizon);
    };

  Marks marks;
  if (domain.has_levels()) {
    const auto chosen =
        choose_levels(layout, state, demands, {refinement.tolerance, buffer_of_levels, limit.most});
    next_levels = chosen.levels;
    marks = chosen.marks;
  } else {
    marks = set_flags(domain.dof_handler, layout, law, state, refinement, demands);
  }
  if (marks.is_limited)
    limit.note_shortage(time);
  CellLimit::require_room(marks.n_cells, n_fitting_cells, time);
  return marks;
}

template <int dim>
void Adaptivity<dim>::fit_initial_mesh(const Scheme & /*choices*/)
{
  // The extra pass is for features that only the finer meshes have revealed.
  const int levels = parameters.refinement.levels;
  for (int pass = 0, last = levels; pass <= last; ++pass) {
    const Marks marks = mark(Pass::initial);
    if (!marks.exist)
      return;
    if (marks.is_limited || marks.wants_more)
      last = std::min(std::max(last, pass + 1), passes_per_level * levels);
    if (domain.has_levels()) {
      domain.set_levels(next_levels);
    } else {
      domain.mesh().execute_coarsening_and_refinement();
      domain.distribute_dofs();
    }
    run_state.history.bounds =
        domain.sample(setup.initial_state, domain.state.begin(), sampling_for(*setup.law));
  }
}

template <int dim>
void Adaptivity<dim>::adapt_cells(const Range &bounds, CellColumns &maxima)
{
  std::vector<double> entries;
  carry_largest(domain.dof_handler, domain.layout, maxima.values, [&] {
    entries = ActiveFlux::adapt(domain.mesh(), domain.dof_handler, domain.layout, *setup.law,
                                domain.state.begin(), bounds);
  });
  domain.resize_state();
  std::copy(entries.begin(), entries.end(), domain.state.begin());
}

template <int dim>
void Adaptivity<dim>::adapt_levels(const Range &bounds, CellColumns &maxima)
{
  const Layout<dim> old_layout = domain.layout;
  GhostedVector old_state;
  old_state.swap(domain.state);
  domain.set_levels(next_levels);
  transfer_levels(old_layout, old_state.begin(),
                  Sharing<dim>(*setup.law, bounds, old_layout, old_state.begin()), domain.layout,
                  domain.state.begin(), maxima.values);
}

template <int dim>
bool Adaptivity<dim>::adapt(const Scheme &resolved, CellColumns &maxima,
                            const std::function<void()> &release)
{
  Pass next = Pass::whole;
  for (int pass = 0; pass <= passes_per_level * parameters.refinement.levels; ++pass) {
    const double shortest_edge = domain.layout.topology->shortest_edge;
    const Marks marks = mark(next);
    if (!marks.exist)
      return pass > 0;
    release();
    const Range bounds = resolved.safeguard ? run_state.history.bounds : Range();
    domain.has_levels() ? adapt_levels(bounds, maxima) : adapt_cells(bounds, maxima);

    // A mesh that has lost its finest level takes longer steps, and must look further ahead.
    const Topology<dim> &topology = *domain.layout.topology;
    next = limit.most > 0 && topology.n_cells > limit.most ? Pass::whole : Pass::ahead;
    if (next == Pass::ahead && !marks.wants_more && topology.shortest_edge < 1.5 * shortest_edge)
      break;
  }
  return true;
}

template class Adaptivity<1>;
template class Adaptivity<2>;
template class Adaptivity<3>;
} // namespace ActiveFlux::internal
