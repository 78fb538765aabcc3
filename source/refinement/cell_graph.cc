#include <active_flux/refinement/cell_graph.h>

#include <deque>

namespace ActiveFlux::internal
{
namespace
{
/// Gives the periodic copies of a vertex the same number.
template <int dim>
class VertexNumbers
{
public:
  VertexNumbers(const dealii::Triangulation<dim> &mesh, const Topology<dim> &topology,
                const Refinement &refinement)
      : periodic{refinement.periodic[0], refinement.periodic[1], refinement.periodic_in_z},
        tolerance(1e-3 * topology.shortest_edge)
  {
    for (const auto &cell : mesh.cell_iterators_on_level(0))
      for (const unsigned int v : cell->vertex_indices())
        for (int d = 0; d < dim; ++d)
          extent[d].include(cell->vertex(v)[d]);
  }

  bool has_copies() const { return periodic[0] || periodic[1] || periodic[2]; }

  unsigned int operator()(const dealii::Point<dim> &vertex, const unsigned int index)
  {
    Position<dim> key;
    bool is_periodic = false;
    for (int d = 0; d < dim; ++d) {
      const double x = vertex[d] - extent[d].lower;
      const bool is_on_side = periodic[d] && std::min(x, extent[d].upper - vertex[d]) < tolerance;
      // No mesh has its vertices where this rounds up or down.
      key[d] = is_on_side ? 0. : std::floor(x / tolerance + M_1_PI);
      is_periodic = is_periodic || is_on_side;
    }
    return is_periodic ? numbers.emplace(key, index).first->second : index;
  }

private:
  std::array<bool, 3> periodic;
  double tolerance;
  std::array<Range, dim> extent;
  std::map<Position<dim>, unsigned int> numbers;
};

template <int dim, class Cell>
double shortest_edge_of(const Cell &cell)
{
  std::array<dealii::Point<dim>, 1 << dim> vertices;
  for (int v = 0; v < 1 << dim; ++v)
    vertices[v] = cell->vertex(v);
  double square = infinity;
  for (int v = 0; v < 1 << dim; ++v)
    for (int d = 0; d < dim; ++d)
      if (extends(v, d))
        square = std::min(square, vertices[v].distance_square(vertices[v - (1 << d)]));
  return std::sqrt(square);
}
} // namespace

template <int dim>
CellGraph<dim>::CellGraph(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                          const Refinement &refinement)
    : ranks(layout.topology->ranks), n_owned(layout.n_cells()),
      cells(n_owned + layout.topology->ghost_cells.size()), mesh(dof_handler.get_triangulation()),
      exchange(layout.topology->ghost_cells.exchange)
{
  const Topology<dim> &topology = *layout.topology;
  const double buffer =
      refinement.buffer > 0. ? refinement.buffer : default_buffer_cells * topology.shortest_edge;

  VertexNumbers<dim> vertex_numbers(mesh, topology, refinement);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (!cell->is_artificial()) {
      Cell &entry = cells[number_of(cell, topology)];
      entry = {cell, cell->level(), {}, 0.5 * shortest_edge_of<dim>(cell) / buffer};
      for (int v = 0; v < 1 << dim; ++v)
        entry.vertices[v] = cell->vertex_index(v);
      if (vertex_numbers.has_copies())
        for (unsigned int &v : entry.vertices)
          v = vertex_numbers(mesh.get_vertices()[v], v);
    }
  list_cells_at_vertices(mesh.n_vertices());

#if !DEAL_II_VERSION_GTE(9, 6, 0)
  for (const auto &[side, copy] : mesh.get_periodic_face_map())
    for (int v = 0; v < 2 && dim == 2 && copy.second[1]; ++v) {
      const auto face = side.first->face(side.second);
      reversed.push_back(vertex_numbers(face->vertex(v), face->vertex_index(v)));
    }
#endif
}

template <int dim>
void CellGraph<dim>::list_cells_at_vertices(const std::size_t n_vertices)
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

template <int dim>
void CellGraph<dim>::share(std::vector<double> &numbers) const
{
  const Array all = {numbers.data(), 1, 0, 1};
  exchange.update(all, all.from(n_owned));
}

// This is the shortest-path algorithm of Bellman, Ford and Moore, whose result does not depend on
// the order, and so not on the ranks. A level goes from a cell to its vertices, and from those to
// the cells around them.
template <int dim>
void CellGraph<dim>::spread(std::vector<double> &levels, const double floor) const
{
  std::vector<double> at_vertices(first_cells.size(), -infinity);
  std::vector<char> is_waiting(first_cells.size(), 0);
  std::deque<unsigned int> queue;
  const auto offer = [&](const std::size_t k) {
    const double there = levels[k] - cells[k].fall;
    for (const unsigned int v : cells[k].vertices)
      if (levels[k] > floor && there > at_vertices[v]) {
        at_vertices[v] = there;
        if (std::exchange(is_waiting[v], 1) == 0)
          queue.push_back(v);
      }
  };
  const auto settle = [&] {
    for (; !queue.empty(); queue.pop_front()) {
      const unsigned int v = queue.front();
      is_waiting[v] = 0;
      for (unsigned int i = first_cells[v]; i < first_cells[v + 1]; ++i)
        if (const unsigned int k = cells_at_vertices[i];
            at_vertices[v] - cells[k].fall > levels[k]) {
          levels[k] = at_vertices[v] - cells[k].fall;
          offer(k);
        }
    }
  };
  share(levels);
  std::array<double, 2> extremes = {floor, -infinity};
  for (std::size_t k = 0; k < cells.size(); ++k) {
    offer(k);
    extremes = {std::max(extremes[0], levels[k]), std::max(extremes[1], -cells[k].fall)};
  }
  settle();
  if (ranks.size == 1 || dim == 1)
    return;

  // No level is handed on more often than it can fall above the floor. So neighbouring ranks know
  // beforehand how often to talk. Only in a very wide buffer do all ask whether they can stop.
  constexpr double most_rounds = 256.;
  ranks.max(extremes.data(), extremes.size());
  const double n_rounds = std::ceil((extremes[0] - floor) / (-2. * extremes[1])) + 1.;
  for (bool goes_on = true; goes_on;) {
    for (int round = 0; round < std::min(n_rounds, most_rounds); ++round) {
      const std::vector<double> known(levels.begin() + n_owned, levels.end());
      share(levels);
      for (std::size_t k = n_owned; k < cells.size(); ++k)
        if (levels[k] > known[k - n_owned])
          offer(k);
        else
          levels[k] = known[k - n_owned];
      goes_on = !queue.empty();
      settle();
    }
    goes_on = n_rounds > most_rounds && ranks.any(goes_on);
  }
}

template <int dim>
void CellGraph<dim>::pass_to_coarser(std::vector<double> &numbers) const
{
  for (int level = static_cast<int>(mesh.n_global_levels()) - 1; level > 0; --level) {
    share(numbers);
    for (std::size_t from = 0; from < cells.size(); ++from)
      if (cells[from].level == level && numbers[from] > 0.)
        for_each_neighbour(from, [&](const std::size_t k) {
          if (cells[k].level < level)
            numbers[k] = std::max(numbers[k], numbers[from]);
        });
  }
}

template <int dim>
bool CellGraph<dim>::balance_reversed_faces(std::vector<double> &changes) const
{
  if (reversed.empty())
    return false;
  std::vector<std::size_t> own;
  for (const unsigned int v : reversed)
    std::copy_if(cells_at_vertices.begin() + first_cells[v],
                 cells_at_vertices.begin() + first_cells[v + 1], std::back_inserter(own),
                 [&](const std::size_t k) { return k < n_owned; });

  double finest = 0.;
  for (const std::size_t k : own)
    finest = std::max(finest, cells[k].level + std::max(changes[k], 0.));
  finest = ranks.max(finest);

  bool refines = false;
  for (const std::size_t k : own)
    if (const double least = std::min(finest - 1. - cells[k].level, 1.); changes[k] < least) {
      changes[k] = least;
      refines = refines || least > 0.;
    }
  return ranks.any(refines);
}

template class CellGraph<1>;
template class CellGraph<2>;
template class CellGraph<3>;
} // namespace ActiveFlux::internal
