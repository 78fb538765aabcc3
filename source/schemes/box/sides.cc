#include <active_flux/base/exceptions.h>
#include <active_flux/numerics/parabola.h>
#include <active_flux/schemes/box/sides.h>
#include <active_flux/schemes/wall.h>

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
BoxSides<dim>::BoxSides(const Problem<dim> &problem)
    : box(*problem.layout.topology->box),
      mirrors_outflow(dim > 1 || problem.scheme.evolution == Evolution::flux_splitting)
{
  const int n = problem.law.n_components();
  parities.fill(Components(n, 1.));
  parities[none] = Components(n, 0.);
  parities[odd] = Components(n, -1.);

  for (int d = 0; d < dim; ++d) {
    std::size_t n_periodic = 0;
    bool has_wall = false;
    for (const int side : {2 * d, 2 * d + 1})
      for (const unsigned int id : box.boundary_ids[side]) {
        conditions[side].push_back(problem.boundaries.kind_of(id));
        n_periodic += static_cast<int>(conditions[side].back() == BoundaryKind::periodic);
        has_wall = has_wall || conditions[side].back() == BoundaryKind::wall;
      }
    periodic[d] = n_periodic > 0;
    if (periodic[d] && n_periodic != 2 * conditions[2 * d].size())
      throw InputError(text("periodicity is one-sided: the ", d == 0 ? "left" : "bottom", " and ",
                            d == 0 ? "right" : "top", " sides must both be periodic, or neither"),
                       "Boundary");
    if (has_wall)
      parities[n_uniform_parities + d] = wall_parities(problem.law, d);
  }
}

template <int dim>
std::optional<Index<dim>> BoxSides<dim>::wrap(const int kind, Index<dim> index) const
{
  for (int d = 0; d < dim; ++d)
    if (periodic[d])
      index[d] = modulo(index[d], box.n_cells(d));
    else if (index[d] < 0 || index[d] >= box.extent(kind)[d])
      return std::nullopt;
  return index;
}

template <int dim>
BoundaryKind BoxSides<dim>::condition(const int side, const int kind, const Index<dim> &index) const
{
  if constexpr (dim == 1) {
    return conditions[side][0];
  } else {
    const int along = 1 - side / 2;
    const auto of_face = [&](const int i) {
      const int n = box.n_cells(along);
      return conditions[side][periodic[along] ? modulo(i, n) : std::clamp(i, 0, n - 1)];
    };
    return std::max(of_face(index[along]), of_face(index[along] - (extends(kind, along) ? 0 : 1)));
  }
}

// `distance` counts half cells outward from the point `index` on the side.
template <int dim>
auto BoxSides<dim>::rule_for(const int side, const int distance, const int transverse_kind,
                             const Index<dim> &index, const TileFrame<dim> &frame) const -> Rule
{
  const int d = side / 2;
  const BoundaryKind here = condition(side, transverse_kind, index);

  const int anchor = frame.offset(index);
  const int above = anchor + distance / 2 * frame.stride(d);
  const int below = anchor - (distance + 1) / 2 * frame.stride(d);

  Rule rule = {};
  rule.kind = transverse_kind | (distance % 2 << d);
  rule.target = side % 2 == 0 ? below : above;
  rule.source = side % 2 == 0 ? above : below;
  rule.anchor_kind = transverse_kind;
  rule.anchor = anchor;
  rule.anchor_spread = dim == 2 && rule.kind == cell_kind<dim> ? frame.stride(1 - d) : 0;

  if (here == BoundaryKind::wall) {
    rule.parity = n_uniform_parities + d;
  } else if (here == BoundaryKind::prescribed) {
    // A reflection through the boundary value continues the slope.
    rule.parity = odd;
    rule.anchor_weight = 2.;
  } else if (mirrors_outflow) {
    // Flux splitting lets the midpoints of the edges differ from the cell centres even in a 1D
    // flow. Only a mirror image continues that pattern, and so keeps the flow 1D.
    rule.parity = even;
  } else {
    rule.parity = none;
    rule.anchor_weight = 1.;
  }
  return rule;
}

template <int dim>
auto BoxSides<dim>::rules_for(const TileFrame<dim> &frame) const -> std::vector<Rule>
{
  constexpr int halo = TileShape<dim>::halo;
  Index<dim> begin;
  Index<dim> end;
  for (int d = 0; d < dim; ++d) {
    begin[d] = frame.origin[d] - halo;
    end[d] = frame.origin[d] + frame.size[d] + halo;
  }

  // Corners are filled by the second direction. In a box thinner than the halo, the images from
  // one side are mirrored again at the other, so the distance is the outer loop.
  std::vector<Rule> rules;
  for (int d = 0; d < dim; ++d)
    for (int distance = 1; distance <= 2 * halo; ++distance)
      for_each_point(begin, end, [&](const int side, const int kind, const Index<dim> &index) {
        const int reached = index[d] + (side % 2 == 0 ? -(distance + 1) / 2 : distance / 2);
        if (side / 2 == d && begin[d] <= reached && reached < end[d])
          rules.push_back(rule_for(side, distance, kind, index, frame));
      });
  return rules;
}

template <int dim>
void BoxSides<dim>::apply(const std::vector<Rule> &rules, Tile<dim> &tile) const
{
  constexpr std::size_t plane = TileShape<dim>::plane;
  for (const Rule &rule : rules) {
    const Components &parity = parities[rule.parity];
    double *values = tile.old_values(rule.kind);
    for (std::size_t c = 0; c < parity.size(); ++c)
      values[c * plane + rule.target] = parity[c] * values[c * plane + rule.source];
    for (std::size_t c = 0; rule.anchor_weight > 0. && c < parity.size(); ++c) {
      double anchor = tile.old_values(rule.anchor_kind)[c * plane + rule.anchor];
      if (rule.anchor_spread != 0) {
        const double *ends = tile.old_values(0) + c * plane + rule.anchor;
        anchor = simpson<1, double>({ends[0]}, {anchor}, {ends[rule.anchor_spread]})[0];
      }
      double &value = values[c * plane + rule.target];
      value = rule.anchor_weight * anchor + (rule.parity == none ? 0. : value);
    }
  }
}

template class BoxSides<1>;
template class BoxSides<2>;
} // namespace ActiveFlux::internal
