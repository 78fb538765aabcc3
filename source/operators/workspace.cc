#include <active_flux/grids/blocks/block_storage.h>
#include <active_flux/grids/tables/tables.h>
#include <active_flux/operators/tracers.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
std::unique_ptr<GridStorage<dim>> make_grid(const Layout<dim> &layout,
                                            const ConservationLaw<dim> &law,
                                            const Boundaries<dim> &boundaries, const Scheme &scheme)
{
  const Walls walls = law.abilities().is_balanced ? Walls::sloping : Walls::mirroring;
  if (!layout.topology->box) {
    const bool is_scalar = law.abilities().is_scalar_law;
    return std::make_unique<Tables<dim>>(
        layout, boundaries,
        [&](const Values<dim> &normal) {
          return is_scalar ? Mirror<dim>(law, normal).scalar_sign : 1.;
        },
        scheme.evolution == Evolution::flux_splitting ? Derivatives::along_rays : Derivatives::none,
        walls);
  }
  return std::make_unique<BlockStorage<dim>>(layout, boundaries, law.n_components(), *scheme.order,
                                             walls);
}

template <int dim>
GivenArrays allocate_given(GridStorage<dim> &grid, const Abilities &equation)
{
  using Places = typename GridStorage<dim>::Places;
  GivenArrays given;
  given.values = grid.allocate(Places::all, equation.n_given_fields);
  given.centres = grid.allocate_centres(given.values);
  given.are_averaged = equation.is_balanced;
  given.has_friction = equation.has_friction();
  if (equation.is_scalar_law)
    given.crossing_speeds = grid.allocate(Places::faces, 1);
  if (equation.is_balanced) {
    given.gradients = grid.allocate(Places::all, dim);
    given.moments = grid.allocate(Places::faces, dim);
    given.least_damping = grid.allocate(Places::all, dim);
  }
  if (equation.has_energy)
    given.tilt_energy = grid.allocate(Places::cells, 1);
  if (equation.has_shores) {
    given.relief = grid.allocate(Places::cells, 1);
    given.sills = grid.allocate(Places::cells, dim);
    given.near_shore = grid.allocate(Places::cells, 1);
    given.shore = grid.allocate(Places::all, 1);
    given.thrusts = {grid.allocate(Places::faces, 1), grid.allocate(Places::faces, 1)};
  }
  return given;
}

template <int dim>
double rest_damping_for(const Topology<dim> &topology, const int order)
{
  if (dim == 1)
    return tuning::rest_damping_in_1d;
  if (order == 6 && dim == 3)
    return tuning::rest_damping_if_wide_in_3d;
  if (order > 3)
    for (const std::vector<double> &widths : topology.box->widths)
      if (widths[0] > tuning::stretched_cell * topology.box->shortest_edge())
        return tuning::rest_damping_if_stretched;
  return 0.;
}
} // namespace

template <int dim>
Workspace<dim>::Workspace(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                          const Boundaries<dim> &boundaries, const Scheme &scheme)
    : rest_damping(rest_damping_for(*layout.topology, *scheme.order)),
      is_radial(layout.topology->is_radial())
{
  const bool splits = scheme.evolution == Evolution::flux_splitting;
  const Abilities equation = law.abilities();
  grid = make_grid(layout, law.bare(), boundaries, scheme);
  if (equation.n_given_fields > 0)
    given = allocate_given(*grid, equation);
  if (equation.is_balanced)
    background = [this, &law](const int slot) {
      return law.bare().background(given.values.read(slot));
    };
  // Flux splitting lets the midpoints of the faces differ from the cell centres even in a 1D flow.
  // Only a mirror image continues that pattern at an outflow, and so keeps the flow 1D.
  grid->ranks().together(
      [&] { boundary.emplace(law, grid->boundary, splits || dim > 1, given.values); });

  using Places = typename GridStorage<dim>::Places;
  const int n = law.bare().n_components();
  const auto allocate_if = [&](const bool is_needed, const Places places, const int n_components) {
    return is_needed ? grid->allocate(places, n_components) : Array();
  };
  const bool has_bounds = scheme.safeguard && equation.is_scalar_law;
  fluxes = grid->allocate(Places::faces, n);
  step_fluxes = allocate_if(has_bounds && scheme.order > 3, Places::faces, n);
  half_values = allocate_if(!splits, Places::all, n);
  sources = allocate_if(equation.has_source || equation.has_friction(), Places::all, n);
  wall_damping = allocate_if(!grid->boundary.bent_points.empty(), Places::all, n);
  trouble = allocate_if(scheme.safeguard, Places::faces, 1);
  compression = allocate_if(scheme.safeguard, Places::cells, 1);
  curvature = allocate_if(scheme.safeguard, Places::cells, n);
  safe_fluxes = allocate_if(has_bounds, Places::faces, 1);
  gains = allocate_if(has_bounds, Places::cells, 1);
  losses = allocate_if(has_bounds, Places::cells, 1);
  cancelled = allocate_if(layout.topology->levels && (has_bounds || equation.n_tracers > 0),
                          Places::faces, 1);
  limited.resize(grid->n_point_slots, 0);
  if (equation.n_tracers > 0)
    tracers = std::make_unique<Tracers<dim>>(*this, equation.n_tracers, scheme);
}

template <int dim>
Workspace<dim>::~Workspace() = default;

template <int dim>
bool Workspace<dim>::take_trouble()
{
  const bool is_found = grid->ranks().any(has_troubled_faces.exchange(false));
  if (is_found)
    is_rough = true;
  return is_found;
}

template <int dim>
Findings Workspace<dim>::collect_findings()
{
  std::array found = {is_rough.exchange(false) ? 1. : 0., source_error.exchange(0.)};
  grid->ranks().max(found.data(), found.size());
  return {found[0] > 0., found[1]};
}

template struct Workspace<1>;
template struct Workspace<2>;
template struct Workspace<3>;
} // namespace ActiveFlux::internal
