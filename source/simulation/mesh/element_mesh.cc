#include <active_flux/base/geometry.h>
#include <active_flux/simulation/mesh/element_mesh.h>

#include <algorithm>
#include <utility>

namespace ActiveFlux::internal
{
namespace
{
template <class T>
std::vector<T> picked(const std::vector<T> &all, const std::vector<int> &some)
{
  std::vector<T> result;
  result.reserve(some.size());
  for (const int i : some)
    result.push_back(all[i]);
  return result;
}

std::vector<unsigned int> sorted(std::vector<unsigned int> nodes)
{
  std::sort(nodes.begin(), nodes.end());
  return nodes;
}

/// The determinant of the directions of some vectors, and so a measure of their angles alone.
template <int dim>
double sine_between(std::array<Values<dim>, std::size_t{dim}> vectors)
{
  std::transform(vectors.begin(), vectors.end(), vectors.begin(), unit<dim>);
  return determinant<dim>(vectors);
}

/// From the first corner of a cell to a point of its shape.
template <int dim>
Values<dim> way_into(const ElementMesh<dim> &mesh, const typename ElementMesh<dim>::Cell &cell,
                     const ReferencePoint &x)
{
  return mesh.way_to(x, cell.shape(), cell.corners) + cell.bulge_at(x);
}

/// Has the sign of the Jacobian.
template <int dim>
double handedness(const ElementMesh<dim> &mesh, const typename ElementMesh<dim>::Cell &cell,
                  const ReferencePoint &x)
{
  // The difference is exact up to the order 2.
  const double step = cell.bulge ? 1e-3 : 1.;
  std::array<Values<dim>, dim> tangents;
  for (int d = 0; d < dim; ++d) {
    const ReferencePoint shift = step * ReferencePoint::unit(d);
    tangents[d] = way_into(mesh, cell, x + shift) - way_into(mesh, cell, x - shift);
  }
  return sine_between<dim>(tangents);
}

/// A curved cell is judged by its curves: the straight one between its corners need not be valid.
template <int dim>
void make_right_handed(const ElementMesh<dim> &mesh, typename ElementMesh<dim>::Cell &cell)
{
  const GmshShape &shape = cell.shape();
  if (handedness(mesh, cell, shape.centre()) < 0.) {
    if (cell.bulge)
      cell.in_element = picked(cell.in_element, shape.mirrored);
    cell.corners = cell.nodes_at(shape.mirrored);
  }
  const auto is_valid = [&](const ReferencePoint &x) { return handedness(mesh, cell, x) > 1e-9; };
  for (std::size_t c = 0; c < cell.corners.size(); ++c)
    if (const Values<dim> &x = mesh.nodes[cell.corners[c]];
        cell.bulge ? std::count(cell.corners.begin(), cell.corners.end(), cell.corners[c]) > 1
                   : !is_valid(shape.corners[c]))
      throw InputError(
          text("the element ", cell.tag, " is degenerate or not convex at its corner ", place(x)));
  if (cell.bulge)
    for (const std::vector<int> &edge : shape.edges)
      for (const auto &x : {shape.corners[edge[0]], shape.corners[edge[1]], shape.centre_of(edge)})
        if (!is_valid(x))
          throw InputError(text("the curved element ", cell.tag, " is folded near ",
                                place(mesh.nodes[cell.corners[0]] + way_into(mesh, cell, x)),
                                "; make the elements shorter along the curve, or try Gmsh's "
                                "-optimize_ho"));
}

/// For each corner of a shape, and each corner of the piece there: the corners whose mean that is.
std::vector<std::vector<std::vector<int>>> pieces_of(const GmshShape &shape)
{
  std::vector<std::vector<std::vector<int>>> pieces(shape.corners.size());
  for (std::size_t c = 0; c < pieces.size(); ++c)
    for (const ReferencePoint &x : gmsh_shape(shape.dimension, 1U << shape.dimension).corners) {
      std::vector<int> some = {static_cast<int>(c)};
      for (int d = 0; d < shape.dimension; ++d)
        if (x[d] > 0.)
          some.push_back(shape.neighbours[c][d]);
      pieces[c].push_back(shape.span(some));
    }
  return pieces;
}

/// The piece at a corner has a part of each face there.
template <class Cell>
void pass_on_ids(const Cell &cell, const int corner, const Cell &piece, const FaceIds &whole,
                 FaceIds &parts)
{
  const GmshShape &shape = cell.shape();
  for (const std::vector<int> &face : shape.faces) {
    const auto has = [&](const int c) { return std::count(face.begin(), face.end(), c) > 0; };
    if (const auto id = has(corner) ? whole.find(FaceKey(cell.nodes_at(face))) : whole.end();
        id != whole.end()) {
      const std::vector<int> &ends = shape.neighbours[corner];
      const int across = std::find_if_not(ends.begin(), ends.end(), has) - ends.begin();
      for (const std::vector<int> &part : piece.shape().faces)
        if (piece.shape().centre_of(part)[across] == 0.)
          parts[FaceKey(piece.nodes_at(part))] = id->second;
    }
  }
}
} // namespace

FaceKey::FaceKey(const std::vector<unsigned int> &corners) : nodes{}
{
  const std::size_t n = corners.size();
  const std::size_t first = std::min_element(corners.begin(), corners.end()) - corners.begin();
  is_reversed = n == 2 ? first == 1 : corners[(first + 1) % n] > corners[(first + n - 1) % n];
  nodes.fill(std::numeric_limits<unsigned int>::max());
  for (std::size_t i = 0; i < n; ++i)
    nodes[i] = corners[(is_reversed ? first + n - i : first + i) % n];
}

template <int dim>
std::vector<unsigned int> ElementMesh<dim>::Cell::nodes_at(const std::vector<int> &some) const
{
  return picked(corners, some);
}

template <int dim>
ReferencePoint ElementMesh<dim>::Cell::to_element(const ReferencePoint &x) const
{
  const auto weights = shape().corner_weights(x);
  ReferencePoint sum = ReferencePoint::zero();
  for (std::size_t c = 0; c < in_element.size(); ++c)
    sum += weights[c] * in_element[c];
  return sum;
}

template <int dim>
Values<dim> ElementMesh<dim>::Cell::bulge_at(const ReferencePoint &x) const
{
  return bulge ? to_values<dim>((*bulge)(to_element(x))) : Values<dim>::zero();
}

template <int dim>
ElementMesh<dim>::ElementMesh(const GmshFile &file, const bool follows_curves)
{
  for (const Values<3> &x : file.nodes)
    nodes.push_back(to_values<dim>(x));
  const auto bulges = follows_curves ? find_bulges(file)
                                     : std::vector<std::shared_ptr<const Bulge>>(file.cells.size());
  std::set<std::vector<unsigned int>> seen;
  for (std::size_t k = 0; k < file.cells.size(); ++k) {
    const GmshFile::Element &element = file.cells[k];
    const std::vector<ReferencePoint> &corners = element.type->shape->corners;
    Cell cell = {element.tag,
                 {element.nodes.begin(), element.nodes.begin() + corners.size()},
                 bulges[k],
                 bulges[k] ? corners : std::vector<ReferencePoint>()};
    if (seen.insert(sorted(cell.corners)).second)
      make_right_handed(*this, cells.emplace_back(std::move(cell)));
  }
}

template <int dim>
bool ElementMesh<dim>::is_curved() const
{
  return std::any_of(cells.begin(), cells.end(),
                     [](const Cell &cell) { return cell.bulge != nullptr; });
}

template <int dim>
Values<dim> ElementMesh<dim>::centre_of(const std::vector<unsigned int> &some) const
{
  Values<dim> sum = nodes[some[0]];
  for (std::size_t i = 1; i < some.size(); ++i)
    sum += nodes[some[i]];
  return (1. / static_cast<double>(some.size())) * sum;
}

template <int dim>
Values<dim> ElementMesh<dim>::way_to(const ReferencePoint &x, const GmshShape &shape,
                                     const std::vector<unsigned int> &corners) const
{
  const auto weights = shape.corner_weights(x);
  Values<dim> sum = Values<dim>::zero();
  for (std::size_t c = 1; c < corners.size(); ++c)
    sum += weights[c] * (nodes[corners[c]] - nodes[corners[0]]);
  return sum;
}

template <int dim>
void ElementMesh<dim>::split(FaceIds &ids)
{
  std::map<std::vector<unsigned int>, unsigned int> centres;
  const auto node_amid = [&](const std::vector<unsigned int> &some) {
    if (some.size() == 1)
      return some[0];
    const auto [entry, is_new] = centres.try_emplace(sorted(some), nodes.size());
    if (is_new)
      nodes.push_back(centre_of(some));
    return entry->second;
  };
  std::map<const GmshShape *, std::vector<std::vector<std::vector<int>>>> patterns;
  const FaceIds whole = std::exchange(ids, {});
  for (const Cell &cell : std::exchange(cells, {})) {
    const GmshShape &shape = cell.shape();
    auto &pieces = patterns[&shape];
    if (pieces.empty())
      pieces = pieces_of(shape);
    for (std::size_t c = 0; c < pieces.size(); ++c) {
      Cell &piece = cells.emplace_back(Cell{cell.tag, {}, cell.bulge, {}});
      for (const std::vector<int> &some : pieces[c]) {
        piece.corners.push_back(node_amid(cell.nodes_at(some)));
        if (cell.bulge)
          piece.in_element.push_back(cell.to_element(shape.centre_of(some)));
      }
      pass_on_ids(cell, c, piece, whole, ids);
    }
  }
}

template <int dim>
ElementMesh<dim> ElementMesh<dim>::chords() const
{
  ElementMesh result = *this;
  for (Cell &cell : result.cells)
    if (cell.bulge) {
      for (std::size_t c = 0; c < cell.corners.size(); ++c)
        result.nodes[cell.corners[c]] =
            nodes[cell.corners[c]] + cell.bulge_at(cell.shape().corners[c]);
      cell.bulge = nullptr;
    }
  return result;
}

template struct ElementMesh<2>;
template struct ElementMesh<3>;
} // namespace ActiveFlux::internal
