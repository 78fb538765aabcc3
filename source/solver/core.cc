#include <active_flux/refinement/transfer.h>
#include <active_flux/solver/core.h>
#include <active_flux/solver/curved_cells.h>

namespace ActiveFlux::internal
{
namespace
{
/// Viscous terms, non-conservative products, and given fields other than a bed or a potential need
/// each fine face of a coarse cell, which only the general path lists.
std::string against_levels(const Abilities &equation)
{
  if (equation.has_diffusion)
    return "the equation has viscous terms, and the box is refined";
  if (equation.n_given_fields > 0 && !equation.is_well_balanced)
    return "the equation has a given field, and the box is refined";
  return equation.has_product
             ? "the equation has a non-conservative product, and the box is refined"
             : "";
}

template <int dim>
Laws::Pointer<dim> checked(Laws::Pointer<dim> law, const dealii::Triangulation<dim> &triangulation)
{
  if (!law)
    throw InputError("the solver needs a law, such as Laws::euler<dim>(1.4)");
  if (triangulation.n_levels() == 0)
    throw InputError("the mesh is empty; fill the Triangulation before you create the solver");
  return law;
}
} // namespace

template <int dim>
SolverCore<dim>::SolverCore(const dealii::Triangulation<dim> &triangulation,
                            dealii::DoFHandler<dim> *dof_handler,
                            const dealii::Mapping<dim> &mapping, Laws::Pointer<dim> the_law,
                            Boundaries<dim> boundaries, const Scheme &choices,
                            const Geometry geometry)
    : own_dof_handler(dof_handler == nullptr
                          ? std::make_unique<dealii::DoFHandler<dim>>(triangulation)
                          : nullptr),
      law(checked(std::move(the_law), triangulation)), boundaries(std::move(boundaries)),
      choices(choices), mesh(dof_handler == nullptr ? *own_dof_handler : *dof_handler,
                             dof_handler == nullptr ? 1 : law->n_components(),
                             {law->n_components(),
                              choices.fast_path ? Paths::any : Paths::general,
                              {unless_linear(mapping), geometry},
                              against_levels(law->abilities())})
{
  follow_mesh();
  integrator();
}

template <int dim>
void SolverCore<dim>::require_idle() const
{
  if (advancing)
    throw InputError("within keep_going, the solver can only measure the state that it advances; "
                     "connect to Solver::signals.post_step for anything else");
}

template <int dim>
void SolverCore<dim>::follow_mesh()
{
  using Status = typename TrackedMesh<dim>::Status;
  require_idle();
  if (const Status status = mesh.status(); status != Status::current)
    rebuild([&] { status == Status::without_dofs ? mesh.distribute() : mesh.read(); });
}

template <int dim>
void SolverCore<dim>::follow_mesh(const StateView &state)
{
  using Status = typename TrackedMesh<dim>::Status;
  require_idle();
  if (const Status status = mesh.status(); status == Status::without_dofs)
    throw InputError("the mesh has changed, and the state is that of the old one; call "
                     "Solver::adapt in place of execute_coarsening_and_refinement, or start anew "
                     "with Solver::interpolate. If you have distributed the degrees of freedom "
                     "and transferred the state yourself, call Solver::reinit");
  else if (status == Status::changed)
    rebuild([&] { mesh.read(); });
  mesh.check(state);
}

template <int dim>
void SolverCore<dim>::rebuild(const std::function<void()> &change, const bool carries)
{
  require_idle();
  release_integrator();
  finder.reset();
  surfaces.clear();
  periodic.reset();
  ++n_layouts;

  if (mesh.has_new_cells() && !carries) {
    if (maxima)
      maxima->restart();
    for (const NodalValues *values : {&given, &forcing})
      for (const auto &[component, numbers] : *values)
        lost.insert(&numbers);
  }
  change();
  choose_scheme();
}

template <int dim>
void SolverCore<dim>::adapt(std::vector<double> &state)
{
  if (!mesh.choices.placement.mapping)
    require_straight_refinement(mesh.triangulation(), ranks());

  Cargo cargo = {state, scheme.safeguard ? history.bounds : Range(), !has_own_stored_fields};
  cargo.gains = &history.from_adaptation;
  for (NodalValues *values : {&given, &forcing})
    for (auto &[component, numbers] : *values)
      if (lost.count(&numbers) == 0)
        cargo.nodal_values.push_back(&numbers);
  const bool has_maxima = maxima && maxima->has_started;
  if (has_maxima) {
    maxima->forget_dry_cells(layout(), state.data());
    cargo.maxima = maxima->lists();
  }

  const auto carry = [&] {
    transfer(mesh.triangulation(), mesh.dof_handler, mesh.layout, *law, cargo,
             [&] { mesh.distribute(); });
  };
  try {
    rebuild(carry, true);
  } catch (...) {
    state.clear();
    throw;
  }
  if (has_maxima)
    maxima->recall_dry_cells(layout(), state.data());
}

template <int dim>
void SolverCore<dim>::replace_law(Laws::Pointer<dim> other)
{
  scheme = resolve(choices, other->abilities(), traits());
  release_integrator();
  earlier_laws.push_back(std::exchange(law, std::move(other)));
}

template <int dim>
void SolverCore<dim>::set_nodal_values(std::vector<double> &list, std::vector<double> values)
{
  list = std::move(values);
  lost.erase(&list);
  if (stepper && lost.empty())
    stepper->take(given, forcing);
}

template <int dim>
std::string SolverCore<dim>::why_general() const
{
  const Topology<dim> &topology = *layout().topology;
  if (!topology.box)
    return topology.why_general;
  return dim > 1 && adapts() ? mesh.choices.against_levels : "";
}

template <int dim>
bool SolverCore<dim>::takes_fast_path() const
{
  return why_general().empty();
}

// A mesh that adapts keeps one order, also while it happens to be uniform.
template <int dim>
MeshTraits SolverCore<dim>::traits() const
{
  MeshTraits result = traits_of(*layout().topology);
  if (adapts())
    result.highest_order = std::min(result.highest_order, dim > 1 && takes_fast_path() ? 4 : 3);
  return result;
}

template <int dim>
void SolverCore<dim>::choose_scheme()
{
  scheme = resolve(choices, law->abilities(), traits());
}

template <int dim>
std::string SolverCore<dim>::describe() const
{
  const int order = *scheme.order;
  const std::string start = text("The steps have order ", order, ", and take the ");
  if (!takes_fast_path())
    return start + "general path, since " + why_general() + ". Orders 4 and 6 need the fast path.";

  const bool is_refined = adapts() || layout().topology->levels;
  std::string path = start + "fast path, since the mesh is " +
                     (dim == 1     ? "an interval"
                      : is_refined ? "a refined box of equal cells"
                                   : "a box of equal cells") +
                     '.';
  if (order == choices.order.value_or(4))
    return path;
  if (order == traits().highest_order)
    return path + (order == 4 ? " Order 6 needs a box that is not refined."
                              : " Orders 4 and 6 need equal cells that do not adapt.");
  return path + " The order is not 4, since " + why_third_order(choices) + '.';
}

template <int dim>
Integrator<dim> &SolverCore<dim>::integrator()
{
  if (!stepper) {
    stepper.emplace(mesh.layout, law, boundaries, scheme, history);
    if (lost.empty())
      stepper->take(given, forcing);
    for (FluxMeter<dim> &meter : meters)
      meter.locate(stepper->solution().grid);
    connect_meters();
  }
  return *stepper;
}

template <int dim>
void SolverCore<dim>::connect_meters()
{
  std::set<int> faces;
  for (const FluxMeter<dim> &meter : meters)
    meter.add_faces_to(faces);
  if (!meters.empty())
    stepper->watch_fluxes(faces, [this](const auto &...arguments) {
      for (FluxMeter<dim> &meter : meters)
        meter.watch(arguments...);
    });
}

template <int dim>
const FluxMeter<dim> &SolverCore<dim>::add_meter(const std::vector<Gauge<dim>> &gauges)
{
  FluxMeter<dim> meter(gauges, n_unknowns(*law));
  meter.locate(integrator().solution().grid);
  meter.require_faces(ranks(), boundaries);
  meters.push_back(std::move(meter));
  connect_meters();
  return meters.back();
}

template <int dim>
void SolverCore<dim>::release_integrator()
{
  stepper.reset();
  if (maxima)
    maxima->forget_grid();
}

template <int dim>
Solution<dim> SolverCore<dim>::solution_of(const StateView &state)
{
  if (advancing == state.entries.data())
    return stepper->solution();
  follow_mesh(state);
  std::vector<double> buffer;
  return integrator().solution_of(mesh.to_layout(state, buffer));
}

template <int dim>
void SolverCore<dim>::track(std::vector<std::string> names,
                            std::optional<DerivedVariable<dim>> condition)
{
  require_idle();
  maxima.reset();
  if (!names.empty() || condition)
    maxima.emplace(*law, variables, names, condition);
  names_of_maxima = std::move(names);
  arrival = std::move(condition);
}

template <int dim>
void SolverCore<dim>::start_maxima(const StateView &state, const double time)
{
  if (maxima && !maxima->has_started)
    maxima->include(solution_of(state), time);
}

template <int dim>
CellColumns SolverCore<dim>::maxima_with(const StateView &state, const double time,
                                         const bool for_checkpoint)
{
  start_maxima(state, time);
  return maxima ? maxima->columns(for_checkpoint) : CellColumns();
}

template <int dim>
void SolverCore<dim>::measure_step(const double time)
{
  latest_time = time;
  for (FluxMeter<dim> &meter : meters)
    meter.accept();
  if (maxima)
    maxima->include(stepper->solution(), time);
}

template <int dim>
void SolverCore<dim>::restart_measurements(const double time)
{
  latest_time = time;
  for (FluxMeter<dim> &meter : meters)
    meter.restart();
  if (maxima)
    maxima->restart();
}

template <int dim>
const CellFinder<dim> &SolverCore<dim>::cell_finder()
{
  return finder ? *finder : finder.emplace(layout());
}

template <int dim>
const Surface<dim> &SolverCore<dim>::surface(const dealii::types::boundary_id id)
{
  return surfaces.try_emplace(id, layout(), *law, boundaries, id).first->second;
}

template <int dim>
Position<dim> SolverCore<dim>::force(const Solution<dim> &solution,
                                     const dealii::types::boundary_id id)
{
  const auto pressure = to_values<dim>(surface(id).force(solution));
  return to_position(pressure + to_values<dim>(integrator().friction(id)));
}

template <int dim>
const std::array<bool, dim> &SolverCore<dim>::periodic_directions()
{
  if (periodic)
    return *periodic;

  const Topology<dim> &topology = *layout().topology;
  const auto is_periodic = [&](const unsigned int id) {
    return boundaries.kind_of(id) == BoundaryKind::periodic;
  };
  std::array<double, dim> found = {};
  if (topology.box) {
    for (int d = 0; d < dim; ++d)
      found[d] = is_periodic(topology.box->boundary_ids[2 * d][0]) ? 1. : 0.;
  } else {
    for_each_own_cell(mesh.triangulation(), [&](const auto &cell) {
      for (const auto &face : cell->face_iterators())
        for (int d = 0; d < dim && face->at_boundary() && is_periodic(face->boundary_id()); ++d)
          if (face->center()[d] - topology.lower[d] < 1e-6 * topology.shortest_edge)
            found[d] = 1.;
    });
    ranks().max(found.data(), found.size());
  }
  std::transform(found.begin(), found.end(), periodic.emplace().begin(),
                 [](const double x) { return x > 0.; });
  return *periodic;
}

#define ACTIVE_FLUX_INSTANTIATE(dim) template class SolverCore<dim>;
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
