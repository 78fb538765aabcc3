#include <active_flux/discretization/read_mesh.h>
#include <active_flux/simulation/mesh/mappings.h>

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/grid/tria.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
class BulgingMapping : public dealii::MappingQ<dim>
{
public:
  using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;
  using Point = dealii::Point<dim>;
  static constexpr unsigned int n_vertices = 1 << dim;

  explicit BulgingMapping(std::shared_ptr<const CellBulges<dim>> bulges)
      : dealii::MappingQ<dim>(2), bulges(std::move(bulges))
  {}

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<BulgingMapping>(bulges);
  }

  bool preserves_vertex_locations() const override { return false; }

  boost::container::small_vector<Point, n_vertices>
  get_vertices(const CellIterator &cell) const override
  {
    const std::vector<Point> points = first_support_points(cell, n_vertices);
    return {points.begin(), points.end()};
  }

protected:
  std::vector<Point> compute_mapping_support_points(const CellIterator &cell) const override
  {
    return first_support_points(cell, this->unit_cell_support_points.size());
  }

private:
  std::vector<Point> first_support_points(CellIterator cell, const std::size_t n) const
  {
    const std::vector<Point> &unit = this->unit_cell_support_points;
    std::vector<Point> points(n);
    for (unsigned int v = 0; v < n_vertices; ++v) {
      const Point vertex = cell->vertex(v);
      for (std::size_t i = 0; i < n; ++i)
        points[i] += dealii::GeometryInfo<dim>::d_linear_shape_function(unit[i], v) * vertex;
    }

    // The cell is the box from `lower` with edges of `width` in its coarse cell. p4est keeps the
    // indices of those.
    ReferencePoint lower = ReferencePoint::zero();
    double width = 1.;
    for (; cell->level() > 0; cell = cell->parent(), width *= 0.5) {
      const int child = parent_corner_of(cell);
      lower = 0.5 * (lower + ReferencePoint::from([&](const int d) { return child >> d & 1; }));
    }
    for (std::size_t i = 0; i < n; ++i) {
      ReferencePoint x = lower;
      for (int d = 0; d < dim; ++d)
        x[d] += width * unit[i][d];
      const Values<dim> bulge = (*bulges)(cell->index(), x);
      for (int d = 0; d < dim; ++d)
        points[i][d] += bulge[d];
    }
    return points;
  }

  std::shared_ptr<const CellBulges<dim>> bulges;
};

/// Its nodes are the vertices that a refinement would add. MappingQ itself finds the centre of a
/// face in one of two ways, depending on the cell, so that neighbours can disagree.
template <int dim>
class ManifoldMapping : public dealii::MappingQ<dim>
{
public:
  ManifoldMapping() : dealii::MappingQ<dim>(2) {}

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<ManifoldMapping>();
  }

protected:
  std::vector<dealii::Point<dim>> compute_mapping_support_points(
      const typename dealii::Triangulation<dim>::cell_iterator &cell) const override
  {
    std::vector<dealii::Point<dim>> points;
    points.reserve(this->unit_cell_support_points.size());
    for (const unsigned int v : cell->vertex_indices())
      points.push_back(cell->vertex(v));
    for (const unsigned int l : cell->line_indices())
      points.push_back(cell->line(l)->center(true));
    if constexpr (dim == 3) {
      for (const auto &face : cell->face_iterators())
        points.push_back(face->center(true, true));
      points.push_back(centre_among(points, cell->get_manifold()));
    } else {
      points.push_back(cell->center(true, true));
    }
    return points;
  }

private:
  /// The transfinite interpolation of the vertices, edges and faces. `center` would take other
  /// points for the faces that are not refined, so a cell would change with its neighbours.
  static dealii::Point<dim> centre_among(const std::vector<dealii::Point<dim>> &points,
                                         const dealii::Manifold<dim> &manifold)
  {
    std::vector<double> weights(8, 0.125);
    weights.insert(weights.end(), 12, -0.25);
    weights.insert(weights.end(), 6, 0.5);
    return manifold.get_new_point(dealii::make_array_view(points),
                                  dealii::make_array_view(weights));
  }
};

/// Triangulation::get_manifold_ids leaves out inner faces and lines.
template <int dim>
std::set<dealii::types::manifold_id> manifold_ids(const dealii::Triangulation<dim> &mesh)
{
  std::set<dealii::types::manifold_id> ids;
  for (const auto &cell : mesh.cell_iterators_on_level(0)) {
    ids.insert(cell->manifold_id());
    for (const auto &face : cell->face_iterators())
      ids.insert(face->manifold_id());
    for (const unsigned int l : cell->line_indices())
      ids.insert(cell->line(l)->manifold_id());
  }
  return ids;
}
} // namespace

template <int dim>
SharedMapping<dim> make_bulging_mapping(CellBulges<dim> bulges)
{
  return std::make_shared<BulgingMapping<dim>>(
      std::make_shared<CellBulges<dim>>(std::move(bulges)));
}

template <int dim>
SharedMapping<dim> make_manifold_mapping(const dealii::Triangulation<dim> &coarse)
{
  for (const auto id : manifold_ids(coarse))
    if (dynamic_cast<const dealii::FlatManifold<dim> *>(&coarse.get_manifold(id)) == nullptr)
      return std::make_shared<ManifoldMapping<dim>>();
  return nullptr;
}

template <int dim>
void adopt_manifolds(dealii::Triangulation<dim> &copy)
{
  using Transfinite = dealii::TransfiniteInterpolationManifold<dim>;
  std::vector<dealii::types::manifold_id> ids;
  for (const auto id : manifold_ids(copy))
    if (dynamic_cast<const Transfinite *>(&copy.get_manifold(id)) != nullptr)
      ids.push_back(id);
  // Setting up a new one would call the old ones.
  for (const auto id : ids)
    copy.reset_manifold(id);
  for (const auto id : ids) {
    Transfinite own;
    own.initialize(copy);
    copy.set_manifold(id, own);
  }
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template SharedMapping<dim> make_bulging_mapping<dim>(CellBulges<dim>);                          \
  template SharedMapping<dim> make_manifold_mapping(const dealii::Triangulation<dim> &);           \
  template void adopt_manifolds(dealii::Triangulation<dim> &);
ACTIVE_FLUX_INSTANTIATE(2)
ACTIVE_FLUX_INSTANTIATE(3)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
