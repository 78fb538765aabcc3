#include <active_flux/discretization/ghosted_vector.h>
#include <active_flux/refinement/refinement.h>

#include <queue>

namespace ActiveFlux
{
namespace
{
using namespace internal;

/// How far the wanted level must fall below that of the parent before cells are coarsened.
constexpr double hysteresis = 0.25;

/// What the indicator looks at in a state. For a balanced law that is what it has beyond its
/// background, and for water also the bed.
template <int dim>
Components watched(const ConservationLaw<dim> &law, const Components &q)
{
  const int first_field = n_unknowns(law);
  Components excess = q;
  if (first_field < law.n_components())
    add(excess, -1., law.background(fields_in(law, q)));
  if (law.abilities().has_shores)
    excess[first_field] = q[first_field];
  return excess;
}

/// What a second difference of each component is measured against: its range over the mesh.
template <int dim>
Components find_scales(const Layout<dim> &layout, const ConservationLaw<dim> &law,
                       const double *state)
{
  const int n = layout.n_components;
  const bool has_shores = law.abilities().has_shores;
  std::vector<double> maxima(
      4 * n + 1, -infinity); // Of what is watched, its negative, |flux|, |q| and the speed.
  const auto raise = [&](const int i, const double x) { maxima[i] = std::max(maxima[i], x); };
  for (std::size_t k = 0; k < layout.n_cells(); ++k) {
    const Components q = layout.read(state, layout.average(k));
    const Components excess = watched(law, q);
    for (int d = 0; d < dim && (!has_shores || q[0] > 0.); ++d) {
      const Components flux = law.flux(q, d);
      const Components speeds = law.speeds(q, d);
      for (int c = 0; c < n; ++c) {
        raise(c, excess[c]);
        raise(n + c, -excess[c]);
        raise(2 * n + c, std::abs(flux[c]));
        raise(3 * n + c, std::abs(q[c]));
        raise(4 * n, std::abs(speeds[c]));
      }
    }
  }
  layout.topology->ranks.max(maxima.data(), maxima.size());

  // The noise in a component that is constant must not count. A vector has one scale.
  const std::vector<Component> components = components_of(law.conserved_variables(), dim);
  Components scales(n);
  for (int c = 0; c < n; ++c) {
    const double size = maxima[3 * n + c] + quotient_or(maxima[2 * n + c], maxima[4 * n], 0.);
    scales[c] = std::max(maxima[c] + maxima[n + c], (n == 1 ? 1e-9 : 1e-3) * size);
    if (components[c].direction == 1)
      scales[c] = scales[c - 1] = std::max(scales[c], scales[c - 1]);
  }
  if (has_shores)
    scales[n_unknowns(law)] = maxima[3 * n];
  return scales;
}

template <int dim>
double curvature(const GhostedVector &u, const CellDofs<dim> &dofs, const Components &scales)
{
  double result = 0.;
  for (std::size_t c = 0; c < scales.size(); ++c) {
    const auto rise = [&](const int node) { return u(dofs(node, c)) - u(dofs(dofs.mean, c)); };
    double bend = std::abs(rise(0) + rise(1));
    if constexpr (dim == 2)
      bend = std::max({std::abs(rise(4) + rise(5)), std::abs(rise(6) + rise(7)),
                       0.25 * std::abs((rise(0) + rise(3)) + (rise(1) + rise(2)))});
    result = std::max(result, quotient_or(bend, scales[c], 0.));
  }
  return result;
}

/// How many of the nodes of a cell have water.
template <int dim>
int count_wet(const GhostedVector &u, const CellDofs<dim> &dofs)
{
  int count = 0;
  for (int node = 0; node <= dofs.mean; ++node)
    count += u(dofs(node)) > 0. ? 1 : 0;
  return count;
}

/// The level that each cell should have, as a real number. It falls by one per buffer width from
/// the cells that need it, so that a wave finds each level ready when it arrives.
template <int dim>
class WantedLevels
{
public:
  struct Cell
  {
    typename dealii::Triangulation<dim>::active_cell_iterator iterator;
    std::array<unsigned int, 1 << dim> vertices;
    std::size_t dof;
    double fall; ///< Over half of the cell.
    double wanted;
  };

  WantedLevels(const Topology<dim> &topology, const Refinement &refinement)
      : topology(topology), refinement(refinement),
        buffer(refinement.buffer > 0. ? refinement.buffer
                                      : default_buffer_cells * topology.shortest_edge)
  {}

  template <class Iterator>
  void add(const Iterator &cell, const std::size_t dof, const double curvature)
  {
    // The second difference of a smooth solution falls to a quarter with each level.
    const double level = cell->level() + 0.5 * std::log2(curvature / refinement.tolerance);
    Cell &entry = cells.emplace_back(
        Cell{cell,
             {},
             dof,
             0.5 * cell->minimum_vertex_distance() / buffer,
             std::clamp<double>(level, refinement.coarsest_level - 2., refinement.finest_level)});
    for (const unsigned int v : cell->vertex_indices())
      entry.vertices[v] = vertex_number(cell->vertex(v), cell->vertex_index(v));
  }

  /// `scratch` carries the levels between ranks.
  void spread(const std::size_t n_vertices, GhostedVector &scratch)
  {
    list_cells_at_vertices(n_vertices);
    for (std::size_t k = 0; k < cells.size(); ++k)
      offer(k);
    for (bool has_changed = true; has_changed;) {
      settle();
      if (topology.ranks.size == 1)
        return;
      scratch.zero_out_ghost_values();
      for (const Cell &cell : cells)
        if (cell.iterator->is_locally_owned())
          scratch(cell.dof) = cell.wanted;
      scratch.update_ghost_values();
      for (std::size_t k = 0; k < cells.size(); ++k)
        raise(k, scratch(cells[k].dof));
      has_changed = topology.ranks.any(!queue.empty());
    }
  }

  bool touches_finer_cell(const Cell &cell) const
  {
    bool found = false;
    for_each_neighbour(cell, [&](const std::size_t k) {
      found = found || cells[k].iterator->level() > cell.iterator->level();
    });
    return found;
  }

  std::vector<Cell> cells;

private:
  /// Periodic copies of a vertex get the same number.
  unsigned int vertex_number(const dealii::Point<dim> &vertex, const unsigned int index)
  {
    Position<dim> x = to_position(vertex);
    bool is_periodic = false;
    for (int d = 0; d < dim; ++d)
      if (refinement.periodic[d] && (x[d] == topology.lower[d] || x[d] == topology.upper[d])) {
        x[d] = topology.lower[d];
        is_periodic = true;
      }
    return is_periodic ? periodic_vertices.emplace(x, index).first->second : index;
  }

  void list_cells_at_vertices(const std::size_t n_vertices)
  {
    first_cells.assign(n_vertices + 1, 0);
    for (const Cell &cell : cells)
      for (const unsigned int v : cell.vertices)
        ++first_cells[v];
    std::partial_sum(first_cells.begin(), first_cells.end(), first_cells.begin());
    cells_at_vertices.resize(first_cells.back());
    for (std::size_t k = 0; k < cells.size(); ++k)
      for (const unsigned int v : cells[k].vertices)
        cells_at_vertices[--first_cells[v]] = k;
  }

  template <class Function>
  void for_each_neighbour(const Cell &cell, const Function &f) const
  {
    for (const unsigned int v : cell.vertices)
      std::for_each(&cells_at_vertices[first_cells[v]],
                    cells_at_vertices.data() + first_cells[v + 1], f);
  }

  void offer(const std::size_t k)
  {
    if (cells[k].wanted > refinement.coarsest_level - hysteresis)
      queue.emplace(cells[k].wanted, k);
  }

  void raise(const std::size_t k, const double level)
  {
    if (level > cells[k].wanted) {
      cells[k].wanted = level;
      offer(k);
    }
  }

  /// Dijkstra's algorithm. Its result does not depend on the order, and so not on the ranks.
  void settle()
  {
    while (!queue.empty()) {
      const double level = queue.top().first;
      const Cell &cell = cells[queue.top().second];
      queue.pop();
      if (level == cell.wanted)
        for_each_neighbour(
            cell, [&](const std::size_t k) { raise(k, level - (cell.fall + cells[k].fall)); });
    }
  }

  const Topology<dim> &topology;
  const Refinement &refinement;
  double buffer;
  std::map<Position<dim>, unsigned int> periodic_vertices;
  std::vector<unsigned int> first_cells, cells_at_vertices;
  std::priority_queue<std::pair<double, std::size_t>> queue;
};
} // namespace

template <int dim>
bool mark_cells(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
                const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                const Refinement &refinement)
{
  GhostedVector u = ghosted_zeros(dof_handler, layout);
  publish(layout, state, u);
  const Components scales = find_scales(layout, law, state);
  GhostedVector excess;
  if (law.abilities().is_balanced) {
    std::vector<double> entries(layout.n_dofs());
    for (std::size_t i = 0; i < layout.n_points() + layout.n_cells(); ++i)
      layout.write(entries.data(), layout.place(i),
                   watched(law, layout.read(state, layout.place(i))));
    excess.reinit(u);
    publish(layout, entries.data(), excess);
  }
  const GhostedVector &looked_at = law.abilities().is_balanced ? excess : u;
  const bool has_shores = law.abilities().has_shores;
  WantedLevels<dim> levels(*layout.topology, refinement);
  CellDofs<dim> dofs(dof_handler);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (!cell->is_artificial()) {
      dofs.read(cell);
      // Dry land needs no fine cells. A shore gets the finest, so that a lake keeps its level.
      const int n_wet = has_shores ? count_wet(u, dofs) : dofs.n_nodes;
      levels.add(cell, dofs(dofs.mean),
                 n_wet == dofs.n_nodes ? curvature(looked_at, dofs, scales)
                 : n_wet > 0           ? infinity
                                       : 0.);
    }
  levels.spread(mesh.n_vertices(), u);

  // Cells beside finer ones wait, since deal.II would decide about them differently on each rank.
  bool has_flags = false;
  for (const auto &cell : levels.cells) {
    const int level = cell.iterator->level();
    if (cell.wanted > level)
      cell.iterator->set_refine_flag();
    else if (level > refinement.coarsest_level && cell.wanted < level - 1 - hysteresis &&
             !levels.touches_finer_cell(cell))
      cell.iterator->set_coarsen_flag();
    else
      continue;
    has_flags = has_flags || cell.iterator->is_locally_owned();
  }
  return layout.topology->ranks.any(has_flags);
}

template bool mark_cells(dealii::Triangulation<1> &, const dealii::DoFHandler<1> &,
                         const Layout<1> &, const ConservationLaw<1> &, const double *,
                         const Refinement &);
template bool mark_cells(dealii::Triangulation<2> &, const dealii::DoFHandler<2> &,
                         const Layout<2> &, const ConservationLaw<2> &, const double *,
                         const Refinement &);
} // namespace ActiveFlux
