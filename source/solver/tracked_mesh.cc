#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/ghost_points.h>
#include <active_flux/solver/tracked_mesh.h>

namespace ActiveFlux::internal
{
template <int dim>
TrackedMesh<dim>::TrackedMesh(dealii::DoFHandler<dim> &dof_handler, const int n_element_components,
                              MeshChoices<dim> choices)
    : dof_handler(dof_handler), choices(std::move(choices)),
      element(FE_ActiveFlux<dim>(), n_element_components)
{
  auto &signals = dof_handler.get_triangulation().signals;
  const auto note_new_cells = [this] {
    cells_have_changed = true;
    n_dofs = this->dof_handler.n_dofs();
  };
  connections[0] = signals.create.connect(note_new_cells);
  connections[1] = signals.post_refinement.connect(note_new_cells);
  connections[2] = signals.post_distributed_repartition.connect(note_new_cells);
  connections[3] = signals.mesh_movement.connect([this] { has_moved = true; });
}

template <int dim>
auto TrackedMesh<dim>::status() const -> Status
{
  if (!dof_handler.has_active_dofs() || (cells_have_changed && dof_handler.n_dofs() == n_dofs))
    return Status::without_dofs;
  if (cells_have_changed || dof_handler.n_dofs() != n_dofs || !layout.topology)
    return Status::changed;
  return layout.topology->ranks.any(has_moved || fingerprint() != known_fingerprint)
             ? Status::changed
             : Status::current;
}

template <int dim>
void TrackedMesh<dim>::distribute()
{
  dof_handler.distribute_dofs(element);
  read();
}

template <int dim>
void TrackedMesh<dim>::read()
{
  if (const unsigned int found = dof_handler.get_fe().n_components();
      found != element.n_components())
    throw InputError(text("the element has ", found, " components, but the equation has ",
                          choices.n_components,
                          "; leave it to the solver to distribute the degrees of freedom"));

  layout = read_mesh(dof_handler, choices);
  layout.means = Means::physical;
  known_entries.reset();

  constexpr std::size_t n_witnesses = 8;
  const std::size_t spacing = 1 + layout.n_cells() / n_witnesses;
  witnesses.clear();
  std::size_t left = 0;
  for_each_own_cell(dof_handler, [&](const auto &cell) {
    if (left-- == 0) {
      witnesses.push_back(cell);
      left = spacing;
    }
  });
  known_fingerprint = fingerprint();
  n_dofs = dof_handler.n_dofs();
  cells_have_changed = has_moved = false;
}

template <int dim>
std::vector<dealii::types::global_dof_index> TrackedMesh<dim>::fingerprint() const
{
  std::vector<dealii::types::global_dof_index> all, of_cell(dof_handler.get_fe().n_dofs_per_cell());
  for (const auto &cell : witnesses) {
    cell->get_dof_indices(of_cell);
    all.insert(all.end(), of_cell.begin(), of_cell.end());
  }
  return all;
}

template <int dim>
const std::vector<std::size_t> &TrackedMesh<dim>::entries()
{
  if (static_cast<int>(element.n_components()) != layout.n_components)
    throw InputError(
        "a solver that is made from a Triangulation takes a CompactState; for a finite "
        "element vector, make it from a DoFHandler");
  if (!known_entries)
    known_entries = entries_of_dofs(dof_handler, layout);
  return *known_entries;
}

template <int dim>
void TrackedMesh<dim>::check(const StateView &state) const
{
  const std::size_t wanted =
      state.is_compact ? layout.n_dofs() : dof_handler.n_locally_owned_dofs();
  layout.topology->ranks.together([&] {
    if (state.entries.size() != wanted)
      throw InputError(text("the state has ", state.entries.size(),
                            " locally owned entries, but the mesh has ", wanted,
                            "; Solver::interpolate gives a vector its size"));
  });
}

template <int dim>
const double *TrackedMesh<dim>::to_layout(const StateView &state, std::vector<double> &buffer)
{
  if (state.is_compact)
    return state.entries.data();

  // Where the levels of a box meet, several degrees of freedom stand for one point, which may
  // belong to another rank.
  const GhostPlaces &ghosts = layout.topology->ghost_points;
  const int n = layout.n_components;
  const std::vector<std::size_t> &targets = entries();
  buffer.assign(layout.n_dofs() + n * ghosts.size(), -HUGE_VAL);
  for (std::size_t i = 0; i < targets.size(); ++i)
    keep_larger(buffer[targets[i]], state.entries[i]);
  if (layout.topology->levels)
    ghosts.exchange.raise({buffer.data() + layout.n_dofs(), n, 1, n},
                          points_of(layout, buffer.data(), n));
  buffer.resize(layout.n_dofs());

  layout.convert_means(buffer.data(), Means::physical);
  return buffer.data();
}

template <int dim>
std::vector<double> &TrackedMesh<dim>::open(const StateHandle<dim> &state,
                                            std::vector<double> &buffer)
{
  to_layout(state.view(), buffer);
  return state.compact != nullptr ? state.compact->entries : buffer;
}

template <int dim>
void TrackedMesh<dim>::write_back(std::vector<double> &values, const StateHandle<dim> &state,
                                  const bool resizes)
{
  if (state.compact != nullptr) {
    if (&values != &state.compact->entries)
      state.compact->entries = std::move(values);
    return;
  }

  const std::vector<std::size_t> &sources = entries();
  if (resizes)
    state.resize(dof_handler);
  layout.convert_means(values.data(), Means::reference);

  const GhostPlaces &ghosts = layout.topology->ghost_points;
  const int n = layout.n_components;
  if (layout.topology->levels) {
    values.resize(layout.n_dofs() + n * ghosts.size());
    ghosts.exchange.update(points_of(layout, values.data(), n),
                           {values.data() + layout.n_dofs(), n, 1, n});
  }
  std::transform(sources.begin(), sources.end(), state.entries().begin(),
                 [&](const std::size_t entry) { return values[entry]; });
  state.update_ghosts();
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template class TrackedMesh<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
