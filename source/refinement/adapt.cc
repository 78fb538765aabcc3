#include <active_flux/discretization/sample.h>
#include <active_flux/refinement/continuity.h>
#include <active_flux/refinement/refinement.h>
#include <active_flux/refinement/sharing.h>
#include <active_flux/refinement/transfer.h>

namespace ActiveFlux
{
namespace
{
using namespace internal;

/// A transfer keeps the means over reference cells. More vectors, which are zero but for their
/// means, make it keep the physical ones.
enum Carried
{
  solution,
  content, ///< Of each cell, times the number of cells that its level has per coarse cell.
  old_level,

  /// Its volume, times that number. Children follow a curve more closely than their parent does,
  /// but must share its volume, or a constant state and the totals could not both be kept.
  room
};

template <int dim>
class Adaptation
{
  using Cell = typename dealii::DoFHandler<dim>::cell_iterator;

public:
  Adaptation(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
             const ConservationLaw<dim> &law, const Sharing<dim> &sharing)
      : dof_handler(dof_handler), layout(layout), law(law), n(layout.n_components),
        sharing(sharing), carries_room(layout.topology->placement.mapping != nullptr)
  {}

  void pack(const double *state)
  {
    vectors.assign(carries_room ? room + 1 : room, ghosted_zeros(dof_handler, layout));
    publish(layout, state, vectors[solution]);
    close_level_jumps(dof_handler, vectors[solution]);

    std::vector<double> converted;
    const double *physical = layout.with_physical_means(state, converted);
    CellDofs<dim> dofs(dof_handler);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned()) {
        dofs.read(cell);
        const double capacity = std::ldexp(carries_room ? volume_in_layout(dofs) : volume_of(cell),
                                           dim * cell->level());
        if (carries_room)
          vectors[room].local_element(dofs.local(dofs.mean)) = capacity;
        for (int c = 0; c < n; ++c)
          vectors[content].local_element(dofs.local(dofs.mean, c)) =
              physical[dofs.local(dofs.mean, c)] * capacity;
        vectors[old_level].local_element(dofs.local(dofs.mean)) = cell->level();
      }
    for (std::size_t v = content; v < vectors.size(); ++v)
      vectors[v].update_ghost_values();
  }

  /// The state on the new mesh.
  std::vector<double> unpack()
  {
    GhostedVector &u = vectors[solution];
    interpolate_on_parents<dim>(dof_handler, u, [&](const Cell &cell, const CellDofs<dim> &dofs) {
      return is_child(cell, dofs);
    });
    layout.convert_means(u.begin(), Means::physical);
    u.update_ghost_values();
    std::vector<double> state(u.begin(), u.end());
    if (has_fields())
      sample_fields();
    CellDofs<dim> dofs(dof_handler);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned()) {
        dofs.read(cell);
        const bool is_new = is_child(cell, dofs);
        const double capacity = capacity_of(cell, dofs);
        const Components q =
            is_new ? child_average(cell)
                   : scaled(values_at(vectors[content], dofs, dofs.mean, n), capacity);
        if (carries_room)
          volume_in_layout(dofs) =
              is_new ? swelling * volume_of(cell) : std::ldexp(capacity, -dim * cell->level());
        for (int c = 0; c < n; ++c)
          state[dofs.local(dofs.mean, c)] = q[c];
      }
    std::copy(state.begin(), state.end(), u.begin());
    u.update_ghost_values();
    draw_in_points(state);
    for (std::size_t p = 0; p < layout.n_points() && has_fields(); ++p) {
      const Components q = layout.read(state.data(), layout.point(p));
      const Components there = fields_in(law, layout.read(sampled.begin(), layout.point(p)));
      layout.write(state.data(), layout.point(p), law.carried(q, fields_in(law, q), there));
    }
    if (layout.means == Means::reference)
      layout.convert_means(state.data(), Means::reference);
    return state;
  }

  std::vector<GhostedVector> vectors;

private:
  bool has_fields() const { return n_unknowns(law) < n; }

  double &volume_in_layout(const CellDofs<dim> &dofs) const
  {
    return layout.volumes[dofs.number_in(layout)];
  }

  bool is_child(const Cell &cell, const CellDofs<dim> &dofs) const
  {
    return vectors[old_level](dofs(dofs.mean)) < cell->level() - 0.5;
  }

  /// Finds the true fields at all points, and in the new children.
  void sample_fields()
  {
    Sampling sampling = sampling_for(law);
    sampling.cells.resize(layout.n_cells());
    CellDofs<dim> dofs(dof_handler);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned()) {
        dofs.read(cell);
        sampling.cells[dofs.number_in(layout)] = is_child(cell, dofs);
      }
    GhostedVector zeros = ghosted_zeros(dof_handler, layout);
    sampled.swap(zeros);
    sample_physical<dim>(
        layout,
        [&](const Position<dim> &x) {
          Components q(n_unknowns(law), 0.);
          for (const double field : law.field_values()->at(x, 0.))
            q.push_back(field);
          return q;
        },
        sampled.begin(), {}, sampling);
    sampled.update_ghost_values();
  }

  /// After the transfer. A new child has that of its parent, if the room is carried.
  double capacity_of(const Cell &cell, const CellDofs<dim> &dofs) const
  {
    return carries_room ? vectors[room](dofs(dofs.mean))
                        : std::ldexp(volume_of(cell), dim * cell->level());
  }

  /// That of the shape of an active cell, which may be a ghost.
  double volume_of(const Cell &cell) const
  {
    if (const GeneralMesh<dim> &mesh = layout.topology->mesh; !layout.topology->box)
      return mesh.cells[mesh.numbers[cell->active_cell_index()]].volume;
    double volume = 1.;
    for (int d = 0; d < dim; ++d)
      volume *= cell->vertex(1 << d)[d] - cell->vertex(0)[d];
    return volume;
  }

  static Components scaled(Components q, const double divisor)
  {
    for (double &x : q)
      x /= divisor;
    return q;
  }

  Components child_average(const Cell &cell)
  {
    if (!last_parent || *last_parent != cell->parent())
      meet_family(cell->parent());
    return children[parent_corner_of(cell)];
  }

  void meet_family(const Cell &parent)
  {
    Family<dim> family;
    CellDofs<dim> dofs(dof_handler);
    double volume = 0.;
    double room_of_all = 0.;
    for (int child = 0; child < 1 << dim; ++child) {
      dofs.read(parent->child(child));
      family.children[child] = values_at(vectors[solution], dofs, dofs.mean, n);
      volume += family.volumes[child] = volume_of(parent->child(child));
      add(family.average, std::ldexp(1., -dim * (parent->level() + 1)),
          values_at(vectors[content], dofs, dofs.mean, n));
      room_of_all += std::ldexp(capacity_of(parent->child(child), dofs), -dim);
      if (has_fields())
        family.fields[child] = fields_in(law, values_at(sampled, dofs, dofs.mean, n));
    }
    family.for_each_point = [&](const auto &f) { for_each_point_of(parent, f); };
    swelling = carries_room ? std::ldexp(room_of_all, -dim * parent->level()) / volume : 1.;
    family.average = scaled(family.average, swelling * volume);
    children = sharing.share(family);
    last_parent = parent;
  }

  /// The vertices of a child are the points of its parent, and opposite to its corner the centre.
  void for_each_point_of(const Cell &parent, const std::function<void(const Components &)> &f) const
  {
    CellDofs<dim> dofs(dof_handler);
    for (int child = 0; child < 1 << dim; ++child) {
      dofs.read(parent->child(child));
      for (int v = 0; v < 1 << dim; ++v)
        if (v + child + 1 != 1 << dim)
          f(values_at(vectors[solution], dofs, v, n));
    }
  }

  /// Draws the point values that a parabola has carried too far towards the averages around them.
  void draw_in_points(std::vector<double> &state) const
  {
    std::vector<bool> is_bad(layout.n_points());
    for (std::size_t p = 0; p < layout.n_points(); ++p)
      is_bad[p] = !sharing.is_allowed(layout.read(state.data(), layout.point(p)));
    std::map<std::size_t, std::vector<Components>> surroundings;
    CellDofs<dim> dofs(dof_handler);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (!cell->is_artificial()) {
        dofs.read(cell);
        for (int node = 0; node < dofs.mean; ++node)
          if (dofs.is_owned(node) && is_bad[dofs.local(node)])
            surroundings[dofs.local(node)].push_back(
                values_at(vectors[solution], dofs, dofs.mean, n));
      }
    for (auto &[p, averages] : surroundings) {
      // In an order that does not depend on the ranks.
      std::sort(averages.begin(), averages.end(), [](const Components &a, const Components &b) {
        return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
      });
      Components mean = averages[0];
      for (std::size_t k = 1; k < averages.size(); ++k)
        mean = towards(mean, averages[k], 1. / static_cast<double>(k + 1));
      const Components q = layout.read(state.data(), layout.point(p));
      layout.write(state.data(), layout.point(p), towards(mean, q, sharing.fraction(mean, q)));
    }
  }

  const dealii::DoFHandler<dim> &dof_handler;
  Layout<dim> &layout;
  const ConservationLaw<dim> &law;
  int n;
  const Sharing<dim> &sharing;
  bool carries_room;
  GhostedVector sampled;

  std::optional<Cell> last_parent;
  typename Family<dim>::Children children;
  double swelling = 1.; ///< The volume of that parent over those of the shapes of its children.
};
} // namespace

template <int dim>
std::vector<double> adapt(dealii::Triangulation<dim> &mesh, dealii::DoFHandler<dim> &dof_handler,
                          Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                          const Range &bounds)
{
  const Sharing<dim> sharing(law, bounds, layout, state);
  Adaptation<dim> adaptation(dof_handler, layout, law, sharing);
  adaptation.pack(state);
  transfer(mesh, dof_handler, layout, adaptation.vectors, [&] {
    const Means means = layout.means;
    dof_handler.distribute_dofs(dof_handler.get_fe_collection());
    const Placement<dim> placement = layout.topology->placement;
    layout = read_mesh(dof_handler, layout.n_components, layout.paths, placement);
    list_positions(layout);
    layout.means = means;
  });
  return adaptation.unpack();
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<double> adapt(dealii::Triangulation<dim> &, dealii::DoFHandler<dim> &,      \
                                     Layout<dim> &, const ConservationLaw<dim> &, const double *,  \
                                     const Range &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
