#include <active_flux/grids/blocks/blocks.h>
#include <active_flux/grids/tables/tables.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
std::unique_ptr<GridStorage<dim>>
make_grid(const Layout<dim> &layout, [[maybe_unused]] const ConservationLaw<dim> &law,
          const Boundaries<dim> &boundaries, [[maybe_unused]] const bool splits)
{
  if constexpr (dim == 2)
    if (!layout.topology->box) {
      const bool is_scalar = law.abilities().is_scalar_law;
      return std::make_unique<Tables>(
          layout, boundaries,
          [&](const Vector2 &normal) {
            return is_scalar ? Mirror<2>(law, normal).scalar_sign : 1.;
          },
          splits ? Derivatives::along_rays : Derivatives::none);
    }
  return std::make_unique<Blocks<dim>>(layout, boundaries);
}
} // namespace

template <int dim>
Workspace<dim>::Workspace(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                          const Boundaries<dim> &boundaries, const Scheme &scheme)
{
  const bool splits = scheme.evolution == Evolution::flux_splitting;
  grid = make_grid(layout, law, boundaries, splits);
  // Flux splitting lets the midpoints of the faces differ from the cell centres even in a 1D flow.
  // Only a mirror image continues that pattern at an outflow, and so keeps the flow 1D.
  grid->ranks().together([&] { boundary.emplace(law, grid->boundary, splits || dim > 1); });

  using Places = typename GridStorage<dim>::Places;
  const int n = layout.n_components;
  const auto allocate_if = [&](const bool is_needed, const Places places, const int n_components) {
    return is_needed ? grid->allocate(places, n_components) : Array();
  };
  const bool has_bounds = scheme.safeguard && law.abilities().is_scalar_law;
  fluxes = grid->allocate(Places::faces, n);
  half_values = allocate_if(!splits, Places::all, n);
  sources = allocate_if(law.abilities().has_source, Places::all, n);
  trouble = allocate_if(scheme.safeguard, Places::faces, 1);
  compression = allocate_if(scheme.safeguard, Places::cells, 1);
  curvature = allocate_if(scheme.safeguard, Places::cells, n);
  safe_fluxes = allocate_if(has_bounds, Places::faces, 1);
  gains = allocate_if(has_bounds, Places::cells, 1);
  losses = allocate_if(has_bounds, Places::cells, 1);
  limited.resize(grid->n_point_slots, 0);
}

template struct Workspace<1>;
template struct Workspace<2>;
template struct Workspace<3>;
} // namespace ActiveFlux::internal
