#include <active_flux/discretization/read_mesh.h>

namespace ActiveFlux::internal
{
namespace
{
/// The index of the cell of a box that contains `x`.
template <int dim>
Index<dim> cell_at(const Box<dim> &box, const dealii::Point<dim> &x)
{
  Index<dim> index;
  for (int d = 0; d < dim; ++d) {
    const std::vector<double> &lines = box.lines[d];
    if constexpr (dim == 1)
      index[d] = std::upper_bound(lines.begin() + 1, lines.end() - 1, x[d]) - lines.begin() - 1;
    else
      index[d] =
          std::min(static_cast<int>((x[d] - lines[0]) / box.widths[d][0]), box.n_cells(d) - 1);
  }
  return index;
}

template <class Cell>
auto middle_of(const Cell &cell)
{
  return 0.5 * (cell->vertex(0) + cell->vertex(cell->n_vertices() - 1));
}

/// Cells whose widths differ by rounding errors alone are given the same width.
std::vector<double> widths_between(const std::vector<double> &lines, const double rounding)
{
  const std::size_t n = lines.size() - 1;
  const double mean = (lines.back() - lines.front()) / static_cast<double>(n);
  std::vector<double> widths(n);
  for (std::size_t i = 0; i < n; ++i)
    widths[i] = lines[i + 1] - lines[i];
  if (std::all_of(widths.begin(), widths.end(),
                  [&](const double h) { return std::abs(h - mean) <= rounding; }))
    widths.assign(n, mean);
  return widths;
}

/// The number in the box of a node of the cell with an index.
template <int dim>
std::size_t number_of(const Box<dim> &box, Index<dim> index, const dealii::Point<dim> &node)
{
  int kind = 0;
  for (int d = 0; d < dim; ++d) {
    kind |= static_cast<int>(node[d] > 0.25 && node[d] < 0.75) << d;
    index[d] += static_cast<int>(node[d] > 0.75);
  }
  return box.number({0, kind, index});
}

/// Calls `f(dofs, node, number in the box)` for the nodes that this rank owns, once for each cell.
template <int dim, class Function>
void for_each_node(const dealii::DoFHandler<dim> &dof_handler, const Box<dim> &box,
                   const Function &f)
{
  const auto &nodes = dof_handler.get_fe().base_element(0).get_generalized_support_points();
  CellDofs<dim> dofs(dof_handler);
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      dofs.read(cell);
      const Index<dim> index = cell_at<dim>(box, middle_of(cell));
      for (int node = 0; node < dofs.n_nodes; ++node)
        if (dofs.is_owned(node))
          f(dofs, node, number_of<dim>(box, index, nodes[node]));
    }
}

template <int dim>
BoxShare find_share(const dealii::DoFHandler<dim> &dof_handler, const Topology<dim> &topology)
{
  BoxShare share;
  if (topology.ranks.size == 1) {
    share.append(0, topology.box->n_places());
    return share;
  }
  std::vector<bool> is_listed(dof_handler.n_locally_owned_dofs(), false);
  std::vector<std::size_t> numbers;
  for_each_node(dof_handler, *topology.box, [&](const auto &dofs, int node, std::size_t number) {
    if (!is_listed[dofs.local(node)])
      numbers.push_back(number);
    is_listed[dofs.local(node)] = true;
  });
  std::sort(numbers.begin(), numbers.end());
  for (const std::size_t number : numbers)
    share.append(number, number + 1);
  return share;
}
} // namespace

template <int dim>
std::optional<Box<dim>> as_box(const dealii::Triangulation<dim> &mesh,
                               const Topology<dim> &topology)
{
  const auto for_each_cell = [&](const auto &f) {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned())
        f(cell);
  };

  // The cells along the lower edges of a box show all of its lines.
  Box<dim> box;
  for_each_cell([&](const auto &cell) {
    for (int d = 0; d < dim; ++d) {
      bool is_on_edge = true;
      for (int other = 0; other < dim; ++other)
        is_on_edge = is_on_edge && (other == d || cell->at_boundary(2 * other));
      if (is_on_edge)
        box.lines[d].push_back(cell->vertex(0)[d]);
    }
  });
  std::size_t n_cells = 1;
  Position<dim> rounding;
  for (int d = 0; d < dim; ++d) {
    std::vector<double> &lines = box.lines[d] = topology.ranks.concatenate(box.lines[d]);
    std::sort(lines.begin(), lines.end());
    lines.push_back(topology.upper[d]);
    if (lines.size() < 2 || lines[0] != topology.lower[d])
      return std::nullopt;
    rounding[d] = 1e-14 * std::max(std::abs(lines.front()), std::abs(lines.back()));
    box.widths[d] = widths_between(lines, rounding[d]);
    n_cells *= box.n_cells(d);
  }
  bool fits = dim == 1 || box.has_equal_cells();
  if (!fits || n_cells != topology.n_cells)
    return std::nullopt;
  box.count_places();

  std::array<std::vector<double>, std::size_t{2} * dim> ids;
  for (int side = 0; side < 2 * dim; ++side)
    ids[side].resize(n_cells / box.n_cells(side / 2), 0.);
  for_each_cell([&](const auto &cell) {
    const Index<dim> index = cell_at<dim>(box, middle_of(cell));
    for (const unsigned int v : cell->vertex_indices())
      for (int d = 0; d < dim; ++d)
        fits = fits && std::abs(cell->vertex(v)[d] - box.lines[d][index[d] + ((v >> d) & 1)]) <=
                           rounding[d];
    for (int side = 0; side < 2 * dim; ++side) {
      const bool is_outer = index[side / 2] == side % 2 * (box.n_cells(side / 2) - 1);
      fits = fits && cell->at_boundary(side) == is_outer;
      if (fits && is_outer)
        ids[side][box.number_on_side(side, index)] = cell->face(side)->boundary_id();
    }
  });
  if (topology.ranks.any(!fits))
    return std::nullopt;
  for (int side = 0; side < 2 * dim; ++side) {
    topology.ranks.max(ids[side].data(), ids[side].size());
    box.boundary_ids[side].assign(ids[side].begin(), ids[side].end());
  }
  return box;
}

template <int dim>
Renumbering order_box(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
                      Topology<dim> &topology)
{
  const Box<dim> &box = *topology.box;
  topology.shortest_edge = box.shortest_edge();
  topology.cfl_length = topology.shortest_edge / dim;
  topology.share = find_share(dof_handler, topology);
  topology.share.for_each(box, [&](const Site<dim> &site) {
    if (site.kind == cell_kind<dim>)
      layout.volumes.push_back(box.measure(site));
  });

  Renumbering numbers(dof_handler.n_locally_owned_dofs());
  for_each_node(dof_handler, box, [&](const auto &dofs, const int node, const std::size_t number) {
    number_place(layout, *topology.share.place_of(number), dofs, node, numbers);
  });
  return numbers;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::optional<Box<(dim)>> as_box(const dealii::Triangulation<dim> &,                    \
                                            const Topology<dim> &);                                \
  template Renumbering order_box(const dealii::DoFHandler<dim> &, Layout<dim> &, Topology<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
