#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/levels/levels.h>
#include <active_flux/refinement/criteria/forecast.h>
#include <active_flux/refinement/marks.h>
#include <active_flux/solver/core.h>

namespace ActiveFlux::internal
{
namespace
{
/// A step on a refined box is so cheap that a thinner buffer than the default pays.
constexpr double buffer_cells_of_box = 4.;

/// When `Maximum cells` is reached, one pass coarsens smooth regions and the next refines rough
/// ones.
constexpr int passes_per_level = 3;

template <int dim>
int coarsest_level_of(const dealii::Triangulation<dim> &mesh, const Communicator &ranks)
{
  auto level = static_cast<int>(mesh.n_global_levels());
  for_each_own_cell(mesh, [&](const auto &cell) { level = std::min(level, cell->level()); });
  return static_cast<int>(ranks.min(level));
}
} // namespace

template <int dim>
Adaptation<dim>::Adaptation(Adaptivity<dim> the_rules, SolverCore<dim> &core, Listener listener)
    : rules(std::move(the_rules)),
      coarsest_level(coarsest_level_of(core.mesh.triangulation(), core.ranks())), core(core),
      listener(std::move(listener)), allowed_levels{rules.levels, rules.minimum_level,
                                                    rules.maximum_level},
      n_initial_cells(core.layout().topology->n_cells)
{
  if (rules.levels < 0 || !(rules.tolerance > 0.))
    throw InputError(
        "the levels of an Adaptivity cannot be negative, and its tolerance must be positive");
  if (rules.maximum_cells > 0 && rules.maximum_cells < n_initial_cells)
    throw InputError(text("the maximum is ", rules.maximum_cells, ", but the initial mesh has ",
                          n_initial_cells, " cells"),
                     "Refinement/Maximum cells");
  find_variables(*core.law, rules.variables);

  const auto &box = core.layout().topology->box;
  for (int d = 0; d < dim && box && core.mesh.choices.against_levels.empty(); ++d)
    core.mesh.choices.against_levels = against_length(std::ldexp(box->n_cells(d), rules.levels));
}

template <int dim>
std::uint64_t Adaptation<dim>::interval() const
{
  const double buffer = dim == 1                 ? 2. * default_buffer_cells
                        : core.takes_fast_path() ? buffer_cells_of_box
                                                 : default_buffer_cells;
  return static_cast<std::uint64_t>(std::clamp(dim * buffer / *core.scheme.cfl, 1., 1e9));
}

template <int dim>
bool Adaptation<dim>::is_due() const
{
  return rules.levels > 0 && core.history.steps > 0 && core.history.steps % interval() == 0;
}

template <int dim>
Marks Adaptation<dim>::mark(const Pass pass, const double *state, const double time,
                            const double end_time, const Field<dim> &data)
{
  const Layout<dim> &layout = core.layout();
  const ConservationLaw<dim> &law = *core.law;

  Refinement refinement = {coarsest_level, coarsest_level + rules.levels};
  const double finest = finest_edge(core.mesh.triangulation(), layout, refinement);
  // The fastest wave crosses so many of the shortest edges before the next adaptation.
  const double travel = static_cast<double>(interval()) * *core.scheme.cfl / dim;
  const double reach = travel * layout.topology->shortest_edge;
  // A buffer is measured between the centres of cells. On a box, where it is thin, it covers all
  // cells on that way only if it is more than half a cell wider than they are.
  const double width = dim > 1 && core.takes_fast_path() ? std::ceil(travel) + 0.6 : travel;
  refinement.buffer = width * (pass == Pass::initial ? finest : layout.topology->shortest_edge);
  refinement.tolerance = rules.tolerance;
  refinement.maximum_cells = rules.maximum_cells;
  set_periodic<dim>(refinement, core.periodic_directions());

  const Indicator<dim> indicator(layout, law, state, rules.variables);
  const double end_of_run = rules.end_time > 0. ? rules.end_time : end_time;
  const double horizon = horizon_for(layout, law, state, indicator, reach, time, end_of_run);
  Demands<dim> demands = {indicator, coming_roughness(layout, law, core.boundaries, state,
                                                      indicator, {time, horizon, finest, data})};
  demands.follows_state = pass != Pass::ahead;
  if (!allowed_levels.is_trivial()) {
    std::vector<int> levels(layout.n_cells());
    for_each_own_cell(core.mesh.dof_handler, [&](const auto &cell) {
      levels[number_of(cell, *layout.topology)] = cell->level() - coarsest_level;
    });
    const double longest_step = core.scheme.maximum_step > 0. ? core.scheme.maximum_step : infinity;
    const double duration = std::min(horizon, static_cast<double>(interval()) * longest_step);
    demands.allowed =
        allowed_levels.in_cells(layout, levels, n_initial_cells, {time, duration, end_of_run});
  }

  const Marks marks = set_flags(core.mesh.dof_handler, layout, law, state, refinement, demands);
  try {
    listener(time, marks);
  } catch (...) {
    for (const auto &cell : core.mesh.triangulation().active_cell_iterators()) {
      cell->clear_refine_flag();
      cell->clear_coarsen_flag();
    }
    throw;
  }
  return marks;
}

template <int dim>
void Adaptation<dim>::fit(const Field<dim> &data, const std::vector<double> &state,
                          const std::function<void()> &sample)
{
  // The extra pass is for features that only the finer meshes have revealed.
  for (int pass = 0, last = rules.levels; rules.levels > 0 && pass <= last; ++pass) {
    const Marks marks = mark(Pass::initial, state.data(), 0., 0., data);
    if (!marks.exist)
      return;
    if (marks.is_limited || marks.wants_more)
      last = std::min(std::max(last, pass + 1), passes_per_level * rules.levels);

    core.mesh.triangulation().execute_coarsening_and_refinement();
    core.rebuild([&] { core.mesh.distribute(); });
    sample();
  }
}

template <int dim>
void Adaptation<dim>::adapt(std::vector<double> &state, const double time, const double end_time)
{
  Pass next = Pass::whole;
  for (int pass = 0; pass <= passes_per_level * rules.levels; ++pass) {
    const double shortest_edge = core.layout().topology->shortest_edge;
    const Marks marks = mark(next, state.data(), time, end_time);
    if (!marks.exist)
      return;
    core.adapt(state);

    // A mesh that has lost its finest level takes longer steps, and must look further ahead.
    const Topology<dim> &topology = *core.layout().topology;
    next = rules.maximum_cells > 0 && topology.n_cells > rules.maximum_cells ? Pass::whole
                                                                             : Pass::ahead;
    if (next == Pass::ahead && !marks.wants_more && topology.shortest_edge < 1.5 * shortest_edge)
      return;
  }
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template class Adaptation<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
