#include <active_flux/discretization/points.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/measurement/probes.h>
#include <active_flux/measurement/surface.h>
#include <active_flux/refinement/criteria/forecast.h>
#include <active_flux/refinement/marks.h>
#include <active_flux/solver.h>
#include <active_flux/solver/curved_cells.h>
#include <active_flux/solver/tracked_mesh.h>
#include <active_flux/time/integrator.h>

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
  f.vector_value(to_point<dim>(x), values);
  return {values.begin(), values.end()};
}
} // namespace

template <int dim>
class Solver<dim>::Implementation
{
public:
  using Status = typename internal::TrackedMesh<dim>::Status;

  Implementation(dealii::DoFHandler<dim> &dof_handler, const dealii::Mapping<dim> &mapping,
                 Laws::Pointer<dim> the_law, Boundaries<dim> boundaries, const Scheme &choices,
                 const Geometry geometry)
      : law(std::move(the_law)), boundaries(std::move(boundaries)), choices(choices),
        scheme(internal::resolve(choices, law->abilities())),
        mesh(dof_handler, law->n_components(), {internal::unless_linear(mapping), geometry})
  {
    follow_mesh();
  }

  /// Brings everything up to date. A mesh without degrees of freedom gets them.
  void follow_mesh()
  {
    if (const Status status = mesh.status(); status == Status::without_dofs)
      rebuild([&] { mesh.distribute(); });
    else if (status == Status::changed || !integrator)
      rebuild([&] { mesh.read(); });
  }

  /// The same for a call that is given a state with so many entries.
  void follow_mesh(const std::size_t n_entries)
  {
    if (mesh.status() == Status::without_dofs)
      throw InputError("the mesh has changed, and the state is that of the old one; call "
                       "Solver::adapt in place of execute_coarsening_and_refinement, or start anew "
                       "with Solver::interpolate. If you have distributed the degrees of freedom "
                       "and transferred the state yourself, call Solver::reinit");
    follow_mesh();
    ranks().together([&] {
      if (n_entries != mesh.layout.n_dofs())
        throw InputError(
            internal::text("the state has ", n_entries, " locally owned entries, but the mesh has ",
                           mesh.layout.n_dofs(), "; Solver::interpolate gives a vector its size"));
    });
  }

  /// `change` replaces the layout.
  void rebuild(const std::function<void()> &change)
  {
    integrator.reset();
    probes.reset();
    surfaces.clear();
    change();
    integrator.emplace(mesh.layout, law, boundaries, choices, history);
    scheme = integrator->scheme;
  }

  internal::Solution<dim> solution_of(const dealii::ArrayView<const double> entries)
  {
    follow_mesh(entries.size());
    return integrator->solution_of(mesh.is_sorted() ? entries.data()
                                                    : mesh.to_layout(entries.data()).data());
  }

  const internal::Communicator &ranks() const { return mesh.layout.topology->ranks; }

  /// A DoFHandler gives it as a constant, although no Triangulation with cells is one.
  dealii::Triangulation<dim> &triangulation() const
  {
    return const_cast<dealii::Triangulation<dim> &>(mesh.dof_handler.get_triangulation());
  }

  /// The directions in which the two sides of the bounding box are the same.
  std::array<bool, dim> periodic_directions() const
  {
    std::array<bool, dim> periodic = {};
    const internal::Topology<dim> &topology = *mesh.layout.topology;
    for (int d = 0; d < dim; ++d) {
      for (const auto &cell : triangulation().active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          periodic[d] =
              periodic[d] ||
              (cell->is_locally_owned() && cell->at_boundary(f) &&
               boundaries.kind_of(cell->face(f)->boundary_id()) == BoundaryKind::periodic &&
               cell->face(f)->center()[d] - topology.lower[d] < 1e-6 * topology.shortest_edge);
      periodic[d] = ranks().any(periodic[d]);
    }
    return periodic;
  }

  const Laws::Pointer<dim> law;
  const Boundaries<dim> boundaries;
  const Scheme choices;
  Scheme scheme; ///< What the choices come to on the present mesh.
  internal::TrackedMesh<dim> mesh;
  History history;
  std::optional<internal::Integrator<dim>> integrator;
  std::vector<Position<dim>> probe_positions;
  std::optional<internal::Probes<dim>> probes;
  std::map<dealii::types::boundary_id, internal::Surface<dim>> surfaces;
};

template <int dim>
Solver<dim>::Solver(dealii::DoFHandler<dim> &dof_handler, const dealii::Mapping<dim> &mapping,
                    Laws::Pointer<dim> law, Boundaries<dim> boundaries, const Scheme &scheme,
                    const Geometry geometry)
    : dof_handler(dof_handler)
{
  if (!law)
    throw InputError("the solver needs a law, such as Laws::euler<dim>(1.4)");
  if (dof_handler.get_triangulation().n_levels() == 0)
    throw InputError("the mesh is empty; fill the Triangulation before you create the solver");
  implementation = std::make_unique<Implementation>(dof_handler, mapping, std::move(law),
                                                    std::move(boundaries), scheme, geometry);
}

template <int dim>
Solver<dim>::Solver(dealii::DoFHandler<dim> &dof_handler, Laws::Pointer<dim> law,
                    Boundaries<dim> boundaries, const Scheme &scheme, const Geometry geometry)
    : Solver(dof_handler, dealii::MappingQ1<dim>(), std::move(law), std::move(boundaries), scheme,
             geometry)
{}

template <int dim>
Solver<dim>::~Solver() = default;

template <int dim>
void Solver<dim>::reinit()
{
  Implementation &self = *implementation;
  self.rebuild([&] { dof_handler.has_active_dofs() ? self.mesh.read() : self.mesh.distribute(); });
}

template <int dim>
std::vector<double> Solver<dim>::sample(const dealii::Function<dim> &primitive)
{
  Implementation &self = *implementation;
  const ConservationLaw<dim> &law = *self.law;
  require_primitive_variables(law, primitive);
  self.follow_mesh();
  const Field<dim> conserved = [&](const Position<dim> &x) {
    Components w = value_of(primitive, x);
    const Components q = internal::state_at<dim>(law, w, x);
    if (!law.is_admissible(q))
      throw InputError("in the function, " + internal::describe_fault<dim>(law, w, x));
    return q;
  };
  std::vector<double> state(self.mesh.layout.n_dofs());
  const Layout<dim> &layout = self.mesh.layout;
  if (law.model().check_fields)
    law.model().check_fields(law, layout);
  const Range range = internal::sample_physical<dim>(
      layout, conserved, state.data(), self.periodic_directions(), internal::sampling_for(law));
  if (layout.means == Means::reference)
    layout.convert_means(state.data(), Means::reference);
  self.history = {range, Components(law.n_components(), 0.)};

  std::vector<double> entries(state.size());
  self.mesh.from_layout(state, entries.data());
  return entries;
}

template <int dim>
double Solver<dim>::advance_entries(const dealii::ArrayView<double> &entries, const double time,
                                    const double end_time,
                                    const std::function<bool(double)> &keep_going)
{
  Implementation &self = *implementation;
  self.follow_mesh(entries.size());
  if (self.mesh.is_sorted())
    return self.integrator->advance(entries.data(), time, end_time, keep_going);

  std::vector<double> state = self.mesh.to_layout(entries.data());
  BOOST_SCOPE_EXIT_ALL(&)
  {
    self.mesh.from_layout(state, entries.data());
  };
  return self.integrator->advance(state.data(), time, end_time, keep_going);
}

template <int dim>
Components Solver<dim>::totals_of(const dealii::ArrayView<const double> entries) const
{
  Implementation &self = *implementation;
  self.follow_mesh(entries.size());
  return self.mesh.layout.totals(self.mesh.to_layout(entries.data()).data());
}

template <int dim>
std::vector<Components>
Solver<dim>::probe_entries(const dealii::ArrayView<const double> entries,
                           const std::vector<dealii::Point<dim>> &points) const
{
  Implementation &self = *implementation;
  const internal::Solution<dim> solution = self.solution_of(entries);
  std::vector<Position<dim>> positions(points.size());
  std::transform(points.begin(), points.end(), positions.begin(),
                 [](const dealii::Point<dim> &x) { return internal::to_position(x); });
  if (!self.probes || positions != self.probe_positions) {
    self.probes.emplace(self.mesh.layout, positions, internal::Probes<dim>::Outside::refuse);
    self.probe_positions = positions;
  }
  return self.probes->read(solution);
}

template <int dim>
double Solver<dim>::integrate_entries(const dealii::ArrayView<const double> entries,
                                      const Integrand &integrand) const
{
  return implementation->solution_of(entries).integrate(
      1, [&](const Position<dim> &x, const Components &q, const double weight, double *sum) {
        *sum += weight * integrand(to_point<dim>(x), q);
      })[0];
}

template <int dim>
dealii::Tensor<1, dim> Solver<dim>::force_of(const dealii::ArrayView<const double> entries,
                                             const dealii::types::boundary_id id) const
{
  Implementation &self = *implementation;
  const internal::Solution<dim> solution = self.solution_of(entries);
  const auto surface =
      self.surfaces.try_emplace(id, self.mesh.layout, *self.law, self.boundaries, id).first;
  return to_point<dim>(surface->second.force(solution));
}

template <int dim>
bool Solver<dim>::mark(const dealii::ArrayView<const double> entries, const Refinement &refinement)
{
  Implementation &self = *implementation;
  self.follow_mesh(entries.size());
  Refinement wanted = refinement;
  internal::set_periodic<dim>(wanted, self.periodic_directions());
  const Layout<dim> &layout = self.mesh.layout;
  const std::vector<double> state = self.mesh.to_layout(entries.data());
  const internal::Indicator<dim> indicator(layout, *self.law, state.data(), wanted.variables);
  const internal::Outlook<dim> outlook = {
      wanted.time, wanted.horizon, internal::finest_edge(self.triangulation(), layout, wanted)};
  const internal::Demands<dim> demands = {
      indicator,
      coming_roughness(layout, *self.law, self.boundaries, state.data(), indicator, outlook)};
  bool has_flags = false;
  self.mesh.while_sorted([&] {
    has_flags = set_flags(dof_handler, layout, *self.law, state.data(), wanted, demands).exist;
  });
  return has_flags;
}

template <int dim>
std::vector<double> Solver<dim>::transfer(const dealii::ArrayView<const double> entries)
{
  Implementation &self = *implementation;
  self.follow_mesh(entries.size());
  self.triangulation().prepare_coarsening_and_refinement();
  if (!self.mesh.placement.mapping)
    self.ranks().together([&] { internal::require_straight_refinement(self.triangulation()); });
  std::vector<double> state = self.mesh.to_layout(entries.data());
  const Range bounds = self.scheme.safeguard ? history().bounds : Range();
  self.rebuild([&] {
    self.mesh.replace([&] {
      state = ActiveFlux::adapt(self.triangulation(), self.mesh.dof_handler, self.mesh.layout,
                                *self.law, state.data(), bounds);
    });
  });
  return state;
}

template <int dim>
const Scheme &Solver<dim>::scheme() const
{
  return implementation->scheme;
}

template <int dim>
const History &Solver<dim>::history() const
{
  return implementation->history;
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
