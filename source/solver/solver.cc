#include <active_flux/discretization/field_checks.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/equations/source_formulas.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/extended_law.h>
#include <active_flux/refinement/criteria/forecast.h>
#include <active_flux/refinement/marks.h>
#include <active_flux/solver/apply_change.h>
#include <active_flux/solver/core.h>
#include <active_flux/solver/nodal_values.h>

#include <deal.II/fe/mapping_q1.h>

#include <boost/scope_exit.hpp>

#include <mutex>

namespace ActiveFlux
{
namespace
{
template <int dim>
void require_primitive_variables(const ConservationLaw<dim> &law, const dealii::Function<dim> &f)
{
  std::string names;
  for (const auto &component : internal::unknowns_among(law.primitive_variables(), law))
    names += (names.empty() ? "" : "; ") + component.name;
  if (static_cast<int>(f.n_components) != internal::n_unknowns(law))
    throw InputError(internal::text("the function has ", f.n_components,
                                    " components, but must give the ", internal::n_unknowns(law),
                                    " primitive variables: ", names));
}

template <int dim>
Components value_of(const dealii::Function<dim> &f, const Position<dim> &x)
{
  thread_local dealii::Vector<double> values;
  if (values.size() != f.n_components)
    values.reinit(f.n_components);
  f.vector_value(internal::to_point<dim>(x), values);
  return {values.begin(), values.end()};
}

/// The number of a component among some variables. Throws an InputError if there is none.
int component_named(const std::string &name, const Variables &variables, const int dim,
                    const std::string &what)
{
  std::vector<std::string> known;
  for (const internal::Component &component : internal::components_of(variables, dim))
    known.push_back(component.name);
  const auto found = std::find(known.begin(), known.end(), name);
  if (found == known.end())
    throw InputError("the equation has no " + what + " '" + name + "'" +
                     (known.empty() ? "" : "; " + internal::suggestion(name, known)));
  return static_cast<int>(found - known.begin());
}

/// Calls `action(entries on the layout)`, and writes them back to the state, also after an error.
template <int dim, class Action>
void changing(internal::SolverCore<dim> &core, const internal::StateHandle<dim> &state,
              const Action &action)
{
  std::vector<double> buffer;
  std::vector<double> &entries = core.mesh.open(state, buffer);
  const std::size_t n_layouts = core.n_layouts;
  const auto write_back = [&] {
    core.mesh.write_back(entries, state, core.n_layouts != n_layouts);
  };
  try {
    action(entries);
  } catch (...) {
    if (entries.size() == core.layout().n_dofs())
      write_back();
    throw;
  }
  write_back();
}

template <int dim>
void require_ready(const internal::SolverCore<dim> &core, const double time, const double end_time)
{
  if (!(end_time >= time))
    throw InputError(internal::text("cannot advance from t = ", internal::exact_text(time),
                                    " to the earlier time ", internal::exact_text(end_time)));
  if (!core.lost.empty())
    throw InputError("a field or a source was set on a mesh that has changed since, and not by "
                     "Solver::adapt; set it again");
}

/// The next time of a series of rasters in the source, if that comes before `end_time`. One that
/// differs from either end by rounding errors alone is passed, since it would leave a tiny step.
template <int dim>
double next_stop(const ConservationLaw<dim> &law, const double time, const double end_time)
{
  const internal::SourceFormulas *formulas = law.source_formulas();
  if (formulas == nullptr || !formulas->separated)
    return end_time;
  const auto just_after = [](const double t) {
    return t + internal::tuning::finest_timing * std::abs(t);
  };
  const std::vector<double> &times = formulas->separated->series_times;
  const auto next = std::upper_bound(times.begin(), times.end(), just_after(time));
  return next != times.end() && just_after(*next) < end_time ? *next : end_time;
}
} // namespace

template <int dim>
Solver<dim>::Solver(dealii::DoFHandler<dim> &dof_handler, const dealii::Mapping<dim> &mapping,
                    Laws::Pointer<dim> law, Boundaries<dim> boundaries, const Scheme &scheme,
                    const Geometry geometry)
    : core(std::make_unique<internal::SolverCore<dim>>(dof_handler.get_triangulation(),
                                                       &dof_handler, mapping, std::move(law),
                                                       std::move(boundaries), scheme, geometry))
{}

template <int dim>
Solver<dim>::Solver(dealii::DoFHandler<dim> &dof_handler, Laws::Pointer<dim> law,
                    Boundaries<dim> boundaries, const Scheme &scheme, const Geometry geometry)
    : Solver(dof_handler, dealii::MappingQ1<dim>(), std::move(law), std::move(boundaries), scheme,
             geometry)
{}

template <int dim>
Solver<dim>::Solver(dealii::Triangulation<dim> &triangulation, const dealii::Mapping<dim> &mapping,
                    Laws::Pointer<dim> law, Boundaries<dim> boundaries, const Scheme &scheme,
                    const Geometry geometry)
    : core(std::make_unique<internal::SolverCore<dim>>(
          triangulation, nullptr, mapping, std::move(law), std::move(boundaries), scheme, geometry))
{}

template <int dim>
Solver<dim>::~Solver() = default;

// Setting the state.

template <int dim>
Field<dim> Solver<dim>::conserved_field(const dealii::Function<dim> &primitive) const
{
  require_primitive_variables(*core->law, primitive);
  return [&law = *core->law, &primitive](const Position<dim> &x) {
    Components w = value_of(primitive, x);
    const Components q = internal::state_at<dim>(law, w, x);
    if (!law.is_admissible(q))
      throw InputError("in the function, " + internal::describe_fault<dim>(law, w, x));
    return q;
  };
}

template <int dim>
void Solver<dim>::sample(const Field<dim> &conserved, const Handle &state)
{
  core->follow_mesh();
  const ConservationLaw<dim> &law = *core->law;
  internal::require_bounded_fields(law, core->layout());
  if (law.model().check_fields)
    law.model().check_fields(law, core->layout(), core->periodic_directions());

  std::vector<double> entries;
  Range range;
  const auto sample_on_mesh = [&] {
    entries = std::vector<double>(core->layout().n_dofs());
    range =
        internal::sample_physical<dim>(core->layout(), conserved, entries.data(),
                                       core->periodic_directions(), internal::sampling_for(law));
  };
  sample_on_mesh();
  if (core->adaptation)
    core->adaptation->fit(conserved, entries, sample_on_mesh);

  core->mesh.write_back(entries, state, true);
  core->history = {range, Components(law.n_components(), 0.)};
  core->has_own_stored_fields = false;
  core->restart_measurements(0.);
}

template <int dim>
void Solver<dim>::apply_change(const Handle &state, const Change &change)
{
  core->follow_mesh(state.view());
  std::vector<double> buffer;
  std::vector<double> result = changed_state(*core, core->mesh.open(state, buffer), change);
  core->mesh.write_back(result, state, false);
}

template <int dim>
void Solver<dim>::take_field(const Handle &state, const std::string &name,
                             const internal::FieldView<dim> &field)
{
  core->follow_mesh(state.view());
  const internal::Abilities equation = core->law->abilities();
  const int number = component_named(name, core->law->given_fields(), dim, "given field");
  if (equation.is_well_balanced && number >= equation.n_stored_fields)
    throw InputError("the law was made without the field '" + name +
                     "', so the state has no room for it");
  std::vector<double> values = nodal_values(field, core->mesh.dof_handler, core->layout());

  if (equation.is_well_balanced) {
    changing(*core, state, [&](std::vector<double> &entries) {
      internal::set_component(values, internal::n_unknowns(*core->law) + number,
                              core->mesh.dof_handler, core->layout(), entries.data());
    });
    core->has_own_stored_fields = true;
    if (core->maxima)
      core->maxima->forget_grid();
  } else {
    core->set_nodal_values(core->given[number], std::move(values));
  }
}

template <int dim>
void Solver<dim>::take_source(const std::string &name, const internal::FieldView<dim> &field)
{
  core->follow_mesh();
  const int number =
      component_named(name, core->law->bare().conserved_variables(), dim, "conserved variable");
  std::vector<double> values = nodal_values(field, core->mesh.dof_handler, core->layout());

  if (!core->law->abilities().has_forcing) {
    auto parts = internal::ExtendedLaw<dim>::parts_of(core->law);
    parts.has_forcing = true;
    core->replace_law(std::make_shared<internal::ExtendedLaw<dim>>(parts));
  }
  core->set_nodal_values(core->forcing[number], std::move(values));
}

// Taking steps.

template <int dim>
double Solver<dim>::take_steps(const Handle &state, double time, const double end_time,
                               const std::function<bool(double)> &keep_going, const bool is_single)
{
  const auto adaptation_is_due = [&] { return core->adaptation && core->adaptation->is_due(); };
  const bool pauses = !signals.post_step.empty();
  bool goes_on = true;

  // The integrator calls this, and stops if the mesh is to adapt or the state is to be handed out.
  const auto after_step = [&](const double now) {
    core->measure_step(now);
    if (keep_going && !pauses) {
      core->advancing = state.view().entries.data();
      BOOST_SCOPE_EXIT_ALL(&)
      {
        core->advancing.reset();
      };
      goes_on = keep_going(now);
    }
    return goes_on && !pauses && !adaptation_is_due();
  };

  do {
    core->follow_mesh(state.view());
    core->start_maxima(state.view(), time);
    require_ready(*core, time, end_time);
    const bool takes_step = time < end_time;

    if (takes_step && adaptation_is_due()) {
      signals.pre_adaptation();
      changing(*core, state,
               [&](auto &entries) { core->adaptation->adapt(entries, time, end_time); });
      core->integrator();
      signals.post_adaptation();
    }

    changing(*core, state, [&](std::vector<double> &entries) {
      constexpr std::size_t many_entries = 1 << 24;
      internal::Integrator<dim> &integrator = core->integrator();
      integrator.saves_memory =
          !core->adapts() && !pauses && !is_single && entries.size() > many_entries;
      integrator.takes_single_steps = is_single;
      time = integrator.advance(entries.data(), time, next_stop(*core->law, time, end_time),
                                after_step);
    });

    if (takes_step && pauses) {
      signals.post_step(time);
      goes_on = !keep_going || keep_going(time);
    }
  } while (goes_on && time < end_time);
  return time;
}

template <int dim>
double Solver<dim>::first_length(const View &state, const double time, const double end_time) const
{
  core->follow_mesh(state);
  require_ready(*core, time, end_time);
  std::vector<double> buffer;
  const double *entries = core->mesh.to_layout(state, buffer);
  std::vector<double> copy(entries, entries + core->layout().n_dofs());
  return core->integrator().next_step(copy.data(), time, next_stop(*core->law, time, end_time));
}

template <int dim>
void Solver<dim>::copy_out(const Handle &state) const
{
  if (core->advancing != state.view().entries.data())
    return core->require_idle();

  const internal::Solution<dim> solution = core->integrator().solution();
  std::vector<double> buffer(state.compact != nullptr ? 0 : core->layout().n_dofs());
  std::vector<double> &entries = state.compact != nullptr ? state.compact->entries : buffer;
  solution.grid.store(solution.values, entries.data());
  core->mesh.write_back(entries, state, false);
}

// Measuring.

template <int dim>
Components Solver<dim>::totals_of(const View &state) const
{
  if (core->advancing)
    return core->solution_of(state).totals();
  core->follow_mesh(state);
  std::vector<double> buffer;
  return core->layout().totals(core->mesh.to_layout(state, buffer));
}

template <int dim>
std::vector<Components> Solver<dim>::states_at(const View &state,
                                               const std::vector<dealii::Point<dim>> &points) const
{
  const internal::Solution<dim> solution = core->solution_of(state);
  std::vector<Position<dim>> positions(points.size());
  std::transform(points.begin(), points.end(), positions.begin(),
                 [](const dealii::Point<dim> &x) { return internal::to_position(x); });
  return internal::Probes<dim>(core->cell_finder(), positions,
                               internal::Probes<dim>::Outside::refuse)
      .read(solution);
}

template <int dim>
double Solver<dim>::integral_of(const View &state, const Integrand &integrand) const
{
  return core->solution_of(state).integrate(
      1, [&](const Position<dim> &x, const Components &q, const double weight, double *sum) {
        *sum += weight * integrand(internal::to_point<dim>(x), q);
      })[0];
}

template <int dim>
dealii::Tensor<1, dim> Solver<dim>::force_of(const View &state,
                                             const dealii::types::boundary_id id) const
{
  const internal::Solution<dim> solution = core->solution_of(state);
  return internal::to_point<dim>(core->force(solution, id));
}

template <int dim>
void Solver<dim>::define_variable(const DerivedVariable<dim> &variable)
{
  internal::require_free_name(variable.name, *core->law, core->variables);
  core->variables.push_back(variable);
}

template <int dim>
void Solver<dim>::track_maxima(const std::vector<std::string> &names)
{
  core->track(names, core->arrival);
}

template <int dim>
void Solver<dim>::track_arrival(const DerivedVariable<dim> &condition)
{
  core->track(core->names_of_maxima, condition);
}

template <int dim>
dealii::Vector<double> Solver<dim>::maxima(const std::string &name) const
{
  return tracked(name + "_max");
}

template <int dim>
dealii::Vector<double> Solver<dim>::tracked(const std::string &column) const
{
  if (!core->advancing)
    core->follow_mesh();
  const auto &maxima = core->maxima;
  const auto columns = maxima && maxima->has_started ? maxima->columns() : internal::CellColumns();
  const auto found = std::find(columns.names.begin(), columns.names.end(), column);
  if (found == columns.names.end())
    throw InputError("there is no '" + column +
                     "'; call track_maxima or track_arrival before advance");

  const std::vector<double> &values = columns.values[found - columns.names.begin()];
  dealii::Vector<double> result(core->mesh.triangulation().n_active_cells());
  internal::for_each_own_cell(core->mesh.dof_handler, [&](const auto &cell) {
    result[cell->active_cell_index()] = values[number_of(cell, *core->layout().topology)];
  });
  return result;
}

// Changing the mesh.

template <int dim>
void Solver<dim>::set_adaptivity(const Adaptivity<dim> &adaptivity)
{
  core->follow_mesh();
  core->adaptation.emplace(adaptivity, *core,
                           [this](const double time, const internal::Marks &marks) {
                             signals.cells_flagged(time, marks.n_cells, marks.is_limited);
                           });
  if (core->adapts())
    core->release_integrator();
  core->choose_scheme();
}

template <int dim>
bool Solver<dim>::mark(const View &view, const Refinement &refinement)
{
  core->follow_mesh(view);
  Refinement wanted = refinement;
  internal::set_periodic<dim>(wanted, core->periodic_directions());

  const Layout<dim> &layout = core->layout();
  const ConservationLaw<dim> &law = *core->law;
  constexpr double steps_per_buffer = 32.;
  if (!(wanted.buffer > 0.) && dim > 1)
    wanted.buffer =
        std::max(internal::default_buffer_cells, steps_per_buffer * *core->scheme.cfl / dim) *
        layout.topology->shortest_edge;

  std::vector<double> buffer;
  const double *state = core->mesh.to_layout(view, buffer);
  const internal::Indicator<dim> indicator(layout, law, state, wanted.variables);
  const internal::Outlook<dim> outlook = {
      wanted.time, wanted.horizon,
      internal::finest_edge(core->mesh.triangulation(), layout, wanted)};
  const internal::Demands<dim> demands = {
      indicator, coming_roughness(layout, law, core->boundaries, state, indicator, outlook)};
  return set_flags(core->mesh.dof_handler, layout, law, state, wanted, demands).exist;
}

template <int dim>
void Solver<dim>::transfer(const Handle &state)
{
  core->follow_mesh(state.view());
  changing(*core, state, [&](std::vector<double> &entries) { core->adapt(entries); });
}

template <int dim>
void Solver<dim>::reinit()
{
  internal::TrackedMesh<dim> &mesh = core->mesh;
  core->rebuild([&] { mesh.dof_handler.has_active_dofs() ? mesh.read() : mesh.distribute(); });
}

template <int dim>
const Scheme &Solver<dim>::scheme() const
{
  return core->scheme;
}

template <int dim>
bool Solver<dim>::takes_fast_path() const
{
  return core->takes_fast_path();
}

template <int dim>
std::string Solver<dim>::describe() const
{
  return core->describe();
}

template <int dim>
const History &Solver<dim>::history() const
{
  return core->history;
}

template <int dim>
const dealii::DoFHandler<dim> &Solver<dim>::get_dof_handler() const
{
  return core->mesh.dof_handler;
}

template <int dim>
const Layout<dim> &Solver<dim>::layout() const
{
  return core->layout();
}

template <int dim>
void Solver<dim>::release_memory()
{
  core->require_idle();
  core->release_integrator();
}

template <int dim>
TimeField<dim> prescribe(Laws::Pointer<dim> law, dealii::Function<dim> &primitive)
{
  require_primitive_variables(*law, primitive);
  return [law = std::move(law), &primitive,
          mutex = std::make_shared<std::mutex>()](const Position<dim> &x, const double time) {
    const std::lock_guard lock(*mutex);
    primitive.set_time(time);
    Components w = value_of(primitive, x);
    return internal::state_at<dim>(*law, w, x);
  };
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template class Solver<dim>;                                                                      \
  template TimeField<dim> prescribe<dim>(Laws::Pointer<dim>, dealii::Function<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
