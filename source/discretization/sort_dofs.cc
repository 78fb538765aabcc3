#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/sort_dofs.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/tria.h>

namespace ActiveFlux
{
namespace
{
using namespace dealii;
using ActiveFlux::internal::Box;
using ActiveFlux::internal::Index;

/// The kind and index of the place of a box that is nearest to `x`.
template <int dim>
std::pair<int, Index<dim>> locate(const Box<dim> &box, const Point<dim> &x)
{
  int kind = 0;
  Index<dim> index;
  for (int d = 0; d < dim; ++d) {
    const std::vector<double> &lines = box.lines[d];
    const auto cell = std::upper_bound(lines.begin() + 1, lines.end() - 1, x[d]) - 1;
    const long halves = std::lround(2. * (x[d] - cell[0]) / (cell[1] - cell[0]));
    index[d] = static_cast<int>(cell - lines.begin() + halves / 2);
    kind |= static_cast<int>(halves % 2) << d;
  }
  return {kind, index};
}

/// Cells whose widths differ by rounding errors alone are given the same width.
std::vector<double> widths_between(const std::vector<double> &lines)
{
  const std::size_t n = lines.size() - 1;
  const double mean = (lines.back() - lines.front()) / static_cast<double>(n);
  const double rounding = 1e-14 * std::max(std::abs(lines.front()), std::abs(lines.back()));
  std::vector<double> widths(n);
  for (std::size_t i = 0; i < n; ++i)
    widths[i] = lines[i + 1] - lines[i];
  if (std::all_of(widths.begin(), widths.end(),
                  [&](const double h) { return std::abs(h - mean) <= rounding; }))
    widths.assign(n, mean);
  return widths;
}

template <int dim>
Box<dim> box_of(const Triangulation<dim> &mesh)
{
  // The cells along the lower side of a box show all of its lines.
  Box<dim> box;
  for (const auto &cell : mesh.active_cell_iterators())
    for (int d = 0; d < dim; ++d)
      if (dim == 1 || cell->at_boundary(2 * (1 - d))) {
        box.lines[d].push_back(cell->vertex(0)[d]);
        if (cell->at_boundary(2 * d + 1))
          box.lines[d].push_back(cell->vertex(1 << d)[d]);
      }

  const auto require = [](const bool condition) {
    if (!condition)
      throw InputError("the mesh is neither an interval nor a rectangle of equal cells");
  };
  std::size_t n_cells = 1;
  for (int d = 0; d < dim; ++d) {
    require(box.lines[d].size() > 1);
    std::sort(box.lines[d].begin(), box.lines[d].end());
    box.widths[d] = widths_between(box.lines[d]);
    require(dim == 1 ||
            std::equal(box.widths[d].begin() + 1, box.widths[d].end(), box.widths[d].begin()));
    n_cells *= box.n_cells(d);
  }
  require(n_cells == mesh.n_active_cells());

  for (int side = 0; side < 2 * dim; ++side)
    box.boundary_ids[side].resize(n_cells / box.n_cells(side / 2));
  for (const auto &cell : mesh.active_cell_iterators()) {
    const Index<dim> index = locate(box, cell->center()).second;
    for (const unsigned int v : cell->vertex_indices())
      for (int d = 0; d < dim; ++d)
        require(std::abs(cell->vertex(v)[d] - box.lines[d][index[d] + ((v >> d) & 1)]) <=
                1e-6 * box.widths[d][index[d]]);
    for (const unsigned int side : cell->face_indices())
      if (cell->at_boundary(side))
        box.boundary_ids[side][dim == 1 ? 0 : index[(1 + side / 2) % dim]] =
            cell->face(side)->boundary_id();
  }
  return box;
}
} // namespace

template <int dim>
Layout<dim> sort_dofs(DoFHandler<dim> &dof_handler)
{
  if (!dof_handler.has_active_dofs())
    throw InputError("sort_dofs needs a DoFHandler on which distribute_dofs has been called");
  const FiniteElement<dim> &fe = dof_handler.get_fe();
  for (unsigned int b = 0; b < fe.n_base_elements(); ++b)
    if (dynamic_cast<const FE_ActiveFlux<dim> *>(&fe.base_element(b)) == nullptr)
      throw InputError("the element must be FE_ActiveFlux or a system of it, not " + fe.get_name());

  Layout<dim> layout;
  layout.n_components = fe.n_components();
  const Box<dim> &box = layout.box = box_of(dof_handler.get_triangulation());
  for (int kind = 0; kind < ActiveFlux::internal::n_kinds<dim>; ++kind)
    ActiveFlux::internal::for_each_index(
        Index<dim>{}, box.extent(kind), [&](const Index<dim> &index) {
          if (kind != ActiveFlux::internal::cell_kind<dim>)
            return layout.points.push_back(box.position(kind, index));
          layout.centres.push_back(box.position(kind, index));
          layout.volumes.push_back(1.);
          for (int d = 0; d < dim; ++d)
            layout.volumes.back() *= box.widths[d][index[d]];
        });

  const std::vector<Point<dim>> &nodes = fe.base_element(0).get_generalized_support_points();
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  std::vector<types::global_dof_index> numbers(dof_handler.n_dofs());
  for (const auto &cell : dof_handler.active_cell_iterators()) {
    cell->get_dof_indices(dofs);
    const Index<dim> corner = locate(box, cell->center()).second;
    for (unsigned int node = 0; node < nodes.size(); ++node) {
      int kind = 0;
      Index<dim> index = corner;
      for (int d = 0; d < dim; ++d) {
        kind |= static_cast<int>(nodes[node][d] > 0.25 && nodes[node][d] < 0.75) << d;
        index[d] += static_cast<int>(nodes[node][d] > 0.75);
      }
      const auto slice = layout.place(box.number(kind, index));
      for (int c = 0; c < layout.n_components; ++c)
        numbers[dofs[fe.component_to_system_index(c, node)]] = slice[c];
    }
  }
  dof_handler.renumber_dofs(numbers);
  return layout;
}

template Layout<1> sort_dofs(DoFHandler<1> &);
template Layout<2> sort_dofs(DoFHandler<2> &);
} // namespace ActiveFlux
