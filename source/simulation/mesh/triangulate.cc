#include <active_flux/discretization/points.h>
#include <active_flux/simulation/mesh/coarse_mesh.h>
#include <active_flux/simulation/mesh/seams.h>

#include <deal.II/base/utilities.h>
#include <deal.II/grid/grid_tools.h>

namespace ActiveFlux::internal
{
namespace
{
/// Gmsh numbers corners around each square, and deal.II by rows. This turns either into the other.
constexpr unsigned int renumbered(const unsigned int corner)
{
  return corner ^ (corner >> 1 & 1U);
}

/// The fast path knows a box by cells whose directions are those of the axes. So if all cells are
/// bricks along the axes, they are numbered that way.
template <int dim>
void align_bricks(ElementMesh<dim> &mesh)
{
  std::vector<std::vector<unsigned int>> aligned;
  for (const auto &cell : mesh.cells) {
    const Values<dim> centre = mesh.centre_of(cell.corners);
    const Values<dim> reach = magnitudes(mesh.nodes[cell.corners[0]] - centre);
    std::vector<unsigned int> &corners = aligned.emplace_back(cell.corners.size());
    for (const unsigned int node : cell.corners) {
      unsigned int vertex = 0;
      for (int d = 0; d < dim; ++d) {
        const double x = mesh.nodes[node][d] - centre[d];
        if (!(std::abs(std::abs(x) - reach[d]) < 1e-3 * reach[d]))
          return;
        vertex |= (x > 0. ? 1U : 0U) << d;
      }
      corners[renumbered(vertex)] = node;
    }
    if (!std::is_permutation(corners.begin(), corners.end(), cell.corners.begin()))
      return;
  }
  for (std::size_t k = 0; k < aligned.size(); ++k)
    mesh.cells[k].corners = std::move(aligned[k]);
}

/// Along a Hilbert curve, so that neighbours lie near each other in memory.
template <int dim>
void sort_cells(ElementMesh<dim> &mesh)
{
  std::vector<dealii::Point<dim>> centres;
  centres.reserve(mesh.cells.size());
  for (const auto &cell : mesh.cells)
    centres.push_back(to_point<dim>(mesh.nodes[cell.corners[0]] +
                                    mesh.nodes[cell.corners[renumbered((1 << dim) - 1)]]));
  const auto keys = dealii::Utilities::inverse_Hilbert_space_filling_curve(centres, 24);
  std::vector<std::size_t> order(centres.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return keys[a] < keys[b]; });
  auto unsorted = std::exchange(mesh.cells, {});
  for (const std::size_t k : order)
    mesh.cells.push_back(std::move(unsorted[k]));
}

/// Returns the node at each vertex.
template <int dim>
std::vector<unsigned int> create(const ElementMesh<dim> &elements, dealii::Triangulation<dim> &mesh)
{
  constexpr unsigned int unused = dealii::numbers::invalid_unsigned_int;
  std::vector<unsigned int> vertex_numbers(elements.nodes.size(), unused);
  std::vector<unsigned int> node_numbers;
  std::vector<dealii::Point<dim>> vertices;
  std::vector<dealii::CellData<dim>> cells;
  for (const auto &cell : elements.cells) {
    std::vector<unsigned int> &numbers = cells.emplace_back().vertices;
    for (unsigned int v = 0; v < numbers.size(); ++v) {
      const unsigned int node = cell.corners[renumbered(v)];
      if (vertex_numbers[node] == unused) {
        vertex_numbers[node] = vertices.size();
        node_numbers.push_back(node);
        vertices.push_back(to_point<dim>(elements.nodes[node]));
      }
      numbers[v] = vertex_numbers[node];
    }
  }
  // This leaves a 3D mesh as it is if its edges cannot be oriented, and deal.II takes that too.
  dealii::GridTools::consistently_order_cells(cells);
  mesh.create_triangulation(vertices, cells, {});
  return node_numbers;
}

/// Numbers the corners of a curved cell as deal.II has done.
template <int dim>
void turn_like(const dealii::CellAccessor<dim> &model,
               const std::vector<unsigned int> &node_numbers, typename ElementMesh<dim>::Cell &cell)
{
  const auto old = cell;
  for (const unsigned int v : model.vertex_indices()) {
    const auto corner =
        std::find(old.corners.begin(), old.corners.end(), node_numbers[model.vertex_index(v)]);
    cell.corners[renumbered(v)] = *corner;
    cell.in_element[renumbered(v)] = old.in_element[corner - old.corners.begin()];
  }
}
} // namespace

template <int dim>
SharedMapping<dim> triangulate(const GmshFile &file, dealii::Triangulation<dim> &mesh,
                               const std::vector<PhysicalName> &preferred,
                               const bool follows_curves)
{
  ElementMesh<dim> elements(file, follows_curves);
  const std::vector<OuterFace> outline = find_outline(elements);
  FaceIds ids = ids_of(outline, elements, file, preferred);
  check_seams(elements, outline, ids);
  if (std::any_of(elements.cells.begin(), elements.cells.end(),
                  [](const auto &cell) { return cell.corners.size() < 1U << dim; }))
    elements.split(ids);
  // Checkpoints of plane meshes rely on the directions that the file gives.
  if (dim == 3 && !elements.is_curved())
    align_bricks(elements);
  sort_cells(elements);
  const std::vector<unsigned int> node_numbers = create(elements, mesh);

  for (const auto &face : mesh.active_face_iterators())
    if (face->at_boundary()) {
      std::vector<unsigned int> corners;
      for (const unsigned int v : face->vertex_indices())
        corners.push_back(node_numbers[face->vertex_index(renumbered(v))]);
      if (const auto id = ids.find(FaceKey(corners)); id != ids.end())
        face->set_boundary_id(id->second);
    }

  if (!elements.is_curved())
    return nullptr;
  for (const auto &cell : mesh.cell_iterators())
    if (auto &element = elements.cells[cell->index()]; element.bulge)
      turn_like<dim>(*cell, node_numbers, element);
  return make_bulging_mapping<dim>(
      [cells = std::move(elements.cells)](const int k, const ReferencePoint &x) {
        return cells[k].bulge ? cells[k].bulge_at(x) : Values<dim>::zero();
      });
}

template SharedMapping<2> triangulate(const GmshFile &, dealii::Triangulation<2> &,
                                      const std::vector<PhysicalName> &, bool);
template SharedMapping<3> triangulate(const GmshFile &, dealii::Triangulation<3> &,
                                      const std::vector<PhysicalName> &, bool);
} // namespace ActiveFlux::internal
