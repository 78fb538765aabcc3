#include <active_flux/refinement/carry_largest.h>
#include <active_flux/simulation/adaptivity.h>

namespace ActiveFlux::internal
{
namespace
{
/// How many of the shortest edges a wave may cross between two adaptations of the mesh.
template <int dim>
constexpr double buffer_cells = (dim == 1 ? 2. : 1.) * default_buffer_cells;
} // namespace

template <int dim>
Refinement Adaptivity<dim>::refinement(const double shortest_edge) const
{
  const InitialMesh<dim> &initial = domain.initial;
  return {initial.level,
          initial.level + parameters.refinement.levels,
          buffer_cells<dim> * shortest_edge,
          parameters.refinement.tolerance,
          {initial.periodic.front(), initial.periodic.back()}};
}

template <int dim>
std::uint64_t Adaptivity<dim>::interval(const Scheme &resolved) const
{
  return parameters.refinement.levels == 0 ? std::numeric_limits<std::uint64_t>::max()
                                           : static_cast<std::uint64_t>(std::clamp(
                                                 dim * buffer_cells<dim> / *resolved.cfl, 1., 1e9));
}

template <int dim>
void Adaptivity<dim>::fit_initial_mesh(const Scheme & /*choices*/)
{
  if constexpr (can_adapt<dim>) {
    const int levels = parameters.refinement.levels;
    const Refinement first = refinement(std::ldexp(domain.layout.topology->shortest_edge, -levels));
    // The extra pass is for features that only the finer meshes have revealed.
    for (int pass = 0;
         pass <= levels && mark_cells(domain.mesh(), domain.dof_handler, domain.layout, *setup.law,
                                      domain.state.begin(), first);
         ++pass) {
      domain.mesh().execute_coarsening_and_refinement();
      domain.distribute_dofs();
      run_state.history.bounds =
          domain.sample(setup.initial_state, domain.state.begin(), sampling_for(*setup.law));
    }
  }
}

template <int dim>
bool Adaptivity<dim>::adapt(const Scheme &resolved, CellColumns &maxima,
                            const std::function<void()> &release)
{
  if constexpr (can_adapt<dim>) {
    if (!mark_cells(domain.mesh(), domain.dof_handler, domain.layout, *setup.law,
                    domain.state.begin(), refinement(domain.layout.topology->shortest_edge)))
      return false;
    release();
    std::vector<double> entries;
    carry_largest(domain.dof_handler, domain.layout, maxima.values, [&] {
      entries = ActiveFlux::adapt(domain.mesh(), domain.dof_handler, domain.layout, *setup.law,
                                  domain.state.begin(),
                                  resolved.safeguard ? run_state.history.bounds : Range());
    });
    domain.resize_state();
    std::copy(entries.begin(), entries.end(), domain.state.begin());
  }
  return true;
}

template class Adaptivity<1>;
template class Adaptivity<2>;
template class Adaptivity<3>;
} // namespace ActiveFlux::internal
