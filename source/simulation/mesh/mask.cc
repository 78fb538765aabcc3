#include <active_flux/base/world.h>
#include <active_flux/discretization/shape_reader.h>
#include <active_flux/simulation/mesh/mask.h>

#include <boost/pending/disjoint_sets.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// Some of the active cells of a mesh.
template <int dim>
struct KeptCells
{
  static constexpr unsigned int none = dealii::numbers::invalid_unsigned_int;

  /// The number of the kept cell beyond a face of one.
  unsigned int beyond(const std::size_t k, const unsigned int face) const
  {
    return cells[k]->at_boundary(face) ? none
                                       : numbers[cells[k]->neighbor(face)->active_cell_index()];
  }

  std::vector<typename dealii::Triangulation<dim>::active_cell_iterator> cells;
  std::vector<unsigned int> numbers; ///< Among the `cells`, by `active_cell_index`.
};

// GridGenerator::create_triangulation_with_removed_cells would leave one vertex to cells that touch
// at a corner. Its point value would then stir two lakes with different levels, although no water
// passes. So the cells at a vertex share it only if faces connect them.
template <int dim>
void create_from(const KeptCells<dim> &kept, dealii::Triangulation<dim> &result)
{
  constexpr unsigned int n_corners = 1 << dim;
  const auto &cells = kept.cells;
  boost::disjoint_sets_with_storage<> corners(n_corners * cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k)
    for (const unsigned int face : cells[k]->face_indices())
      if (const std::size_t other = kept.beyond(k, face); other < k)
        for (unsigned int v = 0; v < n_corners; ++v)
          for (unsigned int w = 0; w < n_corners; ++w)
            if (cells[k]->vertex_index(v) == cells[other]->vertex_index(w))
              corners.union_set(n_corners * k + v, n_corners * other + w);

  std::vector<unsigned int> vertex_numbers(n_corners * cells.size(), kept.none);
  std::vector<dealii::Point<dim>> vertices;
  std::vector<dealii::CellData<dim>> descriptions(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k)
    for (unsigned int v = 0; v < n_corners; ++v) {
      unsigned int &number = vertex_numbers[corners.find_set(n_corners * k + v)];
      if (number == kept.none) {
        number = vertices.size();
        vertices.push_back(cells[k]->vertex(v));
      }
      descriptions[k].vertices[v] = number;
    }
  result.create_triangulation(vertices, descriptions, {});
}

template <int dim>
void copy_boundary_ids(const KeptCells<dim> &kept, dealii::Triangulation<dim> &result)
{
  bool has_new_faces = false, is_id_taken = false;
  std::size_t n_faces = 0;
  for (const auto &cell : result.cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f)) {
        const auto &original = kept.cells[cell->index()];
        const bool is_new = !original->at_boundary(f);
        const unsigned int id = is_new ? mask_boundary_id : original->face(f)->boundary_id();
        cell->face(f)->set_boundary_id(id);
        has_new_faces = has_new_faces || is_new;
        is_id_taken = is_id_taken || (!is_new && id == mask_boundary_id);
        ++n_faces;
      }
  if (dim == 1 && n_faces > 2)
    throw InputError("a 1D mesh must be one interval, but the mask leaves several");
  if (has_new_faces && is_id_taken)
    warn(text("the mesh has a boundary with the id ", mask_boundary_id,
              " already, and the faces that Mesh/Mask creates become a part of it"));
}

/// How far each node of a shape lies from that of the straight cell.
template <int dim>
Shape<dim> bulges_of(const Shape<dim> &shape, const Shape<dim> &straight)
{
  Shape<dim> bulges = {Values<dim>::zero(), {}};
  for (int node = 0; node < n_nodes<dim>; ++node)
    bulges.nodes[node] =
        (shape.origin - straight.origin) + (shape.nodes[node] - straight.nodes[node]);
  return bulges;
}
} // namespace

template <int dim>
void apply_mask(dealii::Triangulation<dim> &mesh, SharedMapping<dim> &mapping,
                const std::function<bool(const Position<dim> &)> &keeps)
{
  KeptCells<dim> kept = {{}, std::vector(mesh.n_active_cells(), KeptCells<dim>::none)};
  std::vector<Shape<dim>> bulges;
  {
    const Placement<dim> curved = {mapping}, flat;
    ShapeReader<dim> reader(curved), straight(flat);
    for (const auto &cell : mesh.active_cell_iterators()) {
      reader.read(cell);
      if (!keeps(reader.shape.centre()))
        continue;
      kept.numbers[cell->active_cell_index()] = kept.cells.size();
      kept.cells.push_back(cell);
      if (mapping) {
        straight.read(cell);
        bulges.push_back(bulges_of(reader.shape, straight.shape));
      }
    }
  }
  if (kept.cells.empty())
    throw InputError(text("holds at the centre of none of the ", mesh.n_active_cells(),
                          " cells, so no mesh is left"));

  dealii::Triangulation<dim> result(mesh.get_mesh_smoothing());
  create_from(kept, result);
  copy_boundary_ids(kept, result);
  mesh = std::move(result);
  if constexpr (dim > 1)
    if (mapping)
      mapping = make_bulging_mapping<dim>(
          [bulges = std::move(bulges)](const int k, const ReferencePoint &x) {
            return bulges[k].offset(to_position(x.part<dim>(0)));
          });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void apply_mask(dealii::Triangulation<dim> &, SharedMapping<dim> &,                     \
                           const std::function<bool(const Position<dim> &)> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
