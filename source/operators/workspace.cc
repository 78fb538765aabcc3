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
  const Walls walls = law.abilities().is_well_balanced ? Walls::sloping : Walls::mirroring;
  if (!layout.topology->box) {
    const auto &wall_sign = law.model().wall_sign;
    return std::make_unique<Tables<dim>>(
        layout, boundaries,
        [&](const Values<dim> &normal) { return wall_sign ? wall_sign(law, normal) : 1.; },
        scheme.evolution == Evolution::flux_splitting ? Derivatives::along_rays : Derivatives::none,
        walls);
  }
  return std::make_unique<BlockStorage<dim>>(layout, boundaries, law.n_components(), *scheme.order,
                                             walls);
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
    : equation(law.abilities()), rest_damping(rest_damping_for(*layout.topology, *scheme.order)),
      is_radial(layout.topology->is_radial())
{
  const bool splits = scheme.evolution == Evolution::flux_splitting;

  if (is_radial)
    check_radial(law);
  grid = make_grid(layout, law.bare(), boundaries, scheme);
  using Places = typename GridStorage<dim>::Places;
  if (equation.n_given_fields > 0) {
    const Array values = grid->allocate(Places::all, equation.n_given_fields);
    given = {values, grid->allocate_centres(values), equation.is_well_balanced};
  }
  if (equation.is_well_balanced)
    background = [this, &law](const int slot) {
      return law.bare().background(given.values.read(slot));
    };
  // Flux splitting lets the midpoints of the faces differ from the cell centres even in a 1D flow.
  // Only a mirror image continues that pattern at an outflow, and so keeps the flow 1D.
  grid->ranks().together(
      [&] { boundary.emplace(law, grid->boundary, splits || dim > 1, given.values); });

  const int n = law.bare().n_components();
  const auto allocate_if = [&](const bool is_needed, const Places places, const int n_components) {
    return is_needed ? grid->allocate(places, n_components) : Array();
  };

  fluxes = grid->allocate(Places::faces, n);

  half_values = allocate_if(!splits, Places::all, n);
  sources = allocate_if(equation.has_source || equation.has_module_source, Places::all, n);
  forcing = allocate_if(equation.has_forcing, Places::all, n);
  wall_damping = allocate_if(!grid->boundary.bent_points.empty(), Places::all, n);
  trouble = allocate_if(scheme.safeguard, Places::faces, 1);
  compression = allocate_if(scheme.safeguard, Places::cells, 1);
  curvature = allocate_if(scheme.safeguard, Places::cells, n);
  cancelled = allocate_if(layout.topology->levels && equation.n_tracers > 0, Places::faces, 1);
  for (int d = 0; d < dim && equation.has_product; ++d) {
    gradients[d] = grid->allocate(Places::all, n);
    face_moments[d] = grid->allocate(Places::faces, n);
  }
  proposed.resize(boundary->prescribed_positions.size());
  on_boundary.resize(proposed.size());
  outflow_notes.resize(n * boundary->outflow_faces.size());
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
