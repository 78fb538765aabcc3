#include <active_flux/base/exceptions.h>
#include <active_flux/grids/blocks/sides.h>

namespace ActiveFlux::internal
{
namespace
{
int modulo(const int i, const int n)
{
  return (i % n + n) % n;
}
} // namespace

template <int dim>
BoxSides<dim>::BoxSides(const Box<dim> &box, const Boundaries<dim> &boundaries) : box(box)
{
  const std::array<const char *, 3> names = {"left and right", "bottom and top",
                                             "lower and upper z"};
  for (int d = 0; d < dim; ++d) {
    std::size_t n_periodic = 0;
    for (const int side : {2 * d, 2 * d + 1})
      for (const unsigned int id : box.boundary_ids[side]) {
        conditions[side].push_back(boundaries.kind_of(id));
        kinds[side].insert(conditions[side].back());
        n_periodic += static_cast<int>(conditions[side].back() == BoundaryKind::periodic);
      }
    periodic[d] = n_periodic > 0;
    if (periodic[d] && n_periodic != 2 * conditions[2 * d].size())
      throw InputError(text("periodicity is one-sided: the ", names[d],
                            " sides must both be periodic, or neither"),
                       "Boundary");
  }
}

template <int dim>
int BoxSides<dim>::fold(const int direction, const int level, const int cell) const
{
  const int n = box.n_cells(direction, level);
  const int i = modulo(cell, periodic[direction] ? n : 2 * n);
  return i < n ? i : 2 * n - 1 - i;
}

template <int dim>
std::pair<BoundaryKind, unsigned int> BoxSides<dim>::condition(const int side,
                                                               const Site<dim> &site) const
{
  BoundaryKind strongest = BoundaryKind::outflow;
  unsigned int id = std::numeric_limits<unsigned int>::max();
  for (int below = 0; below < n_kinds<dim>; ++below)
    if ((below & site.kind) == 0) {
      Index<dim> cell;
      for (int d = 0; d < dim; ++d)
        cell[d] = fold(d, site.level, site.index[d] - (extends(below, d) ? 1 : 0));
      const std::size_t face = box.number_on_side(side, cell, site.level);
      if (std::pair(precedence(strongest), box.boundary_ids[side][face]) <
          std::pair(precedence(conditions[side][face]), id)) {
        strongest = conditions[side][face];
        id = box.boundary_ids[side][face];
      }
    }
  return {strongest, id};
}

template <int dim>
int BoxSides<dim>::find_side(const int side, const Site<dim> &site,
                             GridBoundary<dim> &boundary) const
{
  const auto [strongest, id] = condition(side, site);
  const typename GridBoundary<dim>::Side wanted = {
      strongest, (side % 2 == 0 ? -1. : 1.) * Values<dim>::unit(side / 2), id};
  auto &sides = boundary.sides;
  const int number = std::find_if(sides.begin(), sides.end(),
                                  [&](const auto &s) {
                                    return s.id == wanted.id && dot(s.normal, wanted.normal) > 0.;
                                  }) -
                     sides.begin();
  if (number == static_cast<int>(sides.size()))
    sides.push_back(wanted);
  return number;
}

template <int dim>
template <class Function>
void BoxSides<dim>::for_each_point(const int level, const Region<dim> &cells, const int margin,
                                   const int side, const Function &f) const
{
  const int d = side / 2;
  const int at = side % 2 * box.n_cells(d, level);
  const Region<dim> near = cells.clipped(d, at - 1 - margin, at + 1 + margin).dilated(margin);
  for (int kind = 0; kind < cell_kind<dim>; ++kind)
    if (!extends(kind, d))
      near.closure(kind).clipped(d, at, at + 1).for_each([&](const Index<dim> &index) {
        f(Site<dim>{level, kind, index});
      });
}

template <int dim>
void BoxSides<dim>::list_point(const int side, const Site<dim> &site, const Rows<dim> &rows,
                               const int order, GridBoundary<dim> &boundary) const
{
  const int d = side / 2;
  const int outward = side % 2 == 0 ? -1 : 1;
  const auto out = [&](const int halves) { return rows.slot(site.along(d, halves * outward)); };
  const int number = find_side(side, site, boundary);
  if (is_face<dim>(site.kind))
    boundary.faces.push_back({static_cast<int>(boundary.points.size()), number, out(-1), out(-2),
                              out(1), out(2), 1. * outward, box.measure(site),
                              1. / box.width(d, site.level, site.index[d] - side % 2)});
  Site<dim> original = site;
  for (int e = 0; e < dim; ++e)
    if (periodic[e])
      original.index[e] %= box.n_cells(e, site.level);
  boundary.points.push_back({out(0), number, box.position(original)});
  if (order > 3 && boundary.sides[number].kind == BoundaryKind::outflow)
    boundary.exits.push_back({{out(0), out(-1), out(-2), out(-3)},
                              is_face<dim>(site.kind),
                              number,
                              1. / box.width(d, site.level, 0)});
}

template <int dim>
void BoxSides<dim>::list(const int level, const Region<dim> &cells, const int halo,
                         const Rows<dim> &rows, const int order, GridBoundary<dim> &boundary) const
{
  for (int d = 0; d < dim; ++d) {
    if (periodic[d])
      continue;
    struct Anchor
    {
      Site<dim> site;
      int outward, slot, side;
    };
    std::vector<Anchor> anchors;
    for (const int side : {2 * d, 2 * d + 1}) {
      for_each_point(level, cells, 0, side,
                     [&](const Site<dim> &site) { list_point(side, site, rows, order, boundary); });
      for_each_point(level, cells, halo, side, [&](const Site<dim> &site) {
        anchors.push_back(
            {site, side % 2 == 0 ? -1 : 1, rows.slot(site), find_side(side, site, boundary)});
      });
    }

    // Corners are filled by the last of their directions. In a box thinner than the halo, the
    // images from one side are mirrored again at the other, so the distance is the outer loop.
    for (int distance = 1; distance <= 2 * halo; ++distance)
      for (const auto &[site, outward, slot, side] : anchors) {
        const Site<dim> image = site.along(d, outward * distance);
        const std::optional<int> target = rows.find(image);
        const std::optional<int> source = rows.find(site.along(d, -outward * distance));
        if (target && source)
          (image.kind == cell_kind<dim> ? boundary.cell_images : boundary.point_images)
              .push_back({*target, *source, slot, side});
      }
  }
}

template class BoxSides<1>;
template class BoxSides<2>;
template class BoxSides<3>;
} // namespace ActiveFlux::internal
