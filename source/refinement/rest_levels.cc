#include <active_flux/numerics/tuning.h>
#include <active_flux/refinement/rest_levels.h>

namespace ActiveFlux::internal
{
template <int dim>
double RestLevels<dim>::top_if_empty(const ConservationLaw<dim> &law, const RowFormat<dim> &format,
                                     const double *row)
{
  constexpr double negligible_fraction = 1e-6;
  const int floor = n_unknowns(law);
  const double mean_floor = row[format.average(floor)];
  double film = tuning::least_carrier;
  for (int node = 0; node < n_nodes<dim>; ++node)
    film =
        std::max(film, negligible_fraction * std::abs(row[format.value(node, floor)] - mean_floor));
  return row[format.average(0)] <= film ? mean_floor + film : none;
}

template <int dim>
double RestLevels<dim>::level_of(const ConservationLaw<dim> &law, const RowFormat<dim> &format,
                                 const double *row)
{
  if (top_if_empty(law, format, row) > none)
    return none;
  std::vector<Components> points;
  points.reserve(n_nodes<dim>);
  for (int node = 0; node < n_nodes<dim>; ++node)
    if (node != centre_node<dim>)
      points.push_back(format.state(row, node));
  const Components average = format.state(row, centre_node<dim>);
  return law.model().is_at_rest(law, average, points) ? average[0] + average[n_unknowns(law)]
                                                      : none;
}

template <int dim>
double RestLevels<dim>::level_of(const ConservationLaw<dim> &law, const RowFormat<dim> &format,
                                 const std::array<const double *, 1 << dim> &children)
{
  std::vector<Components> averages;
  std::size_t lowest = 0, n_empty = 0;
  double level = HUGE_VAL;
  for (const double *row : children) {
    averages.push_back(format.state(row, centre_node<dim>));
    if (top_if_empty(law, format, row) > none) {
      ++n_empty;
    } else if (const double own = level_of(law, format, row); own < level) {
      level = own;
      lowest = averages.size() - 1;
    }
  }
  return n_empty > 0 && std::isfinite(level) &&
                 law.model().is_at_rest(law, averages[lowest], averages)
             ? level
             : none;
}

template <int dim>
bool RestLevels<dim>::is_shore(const ConservationLaw<dim> &law, const Family<dim> &family)
{
  const int floor = n_unknowns(law);
  Range rises;
  family.for_each_point(
      [&](const Components &q) { rises.include(q[floor] - family.average[floor]); });
  for (const Components &fields : family.fields)
    rises.include(fields[0] - family.average[floor]);
  return law.model().is_shallow(family.average[0], rises.magnitude());
}

template <int dim>
typename Family<dim>::Children RestLevels<dim>::spread_evenly(const ConservationLaw<dim> &law,
                                                              Family<dim> family)
{
  family.recentre(family.fields, fields_in(law, family.average));
  for (std::size_t i = 0; i < family.children.size(); ++i) {
    family.children[i] = family.average;
    std::copy(family.fields[i].begin(), family.fields[i].end(),
              family.children[i].begin() + n_unknowns(law));
  }
  return family.children;
}

template <int dim>
RestLevels<dim>::RestLevels(const ConservationLaw<dim> &law, const Layout<dim> &layout,
                            double *state)
    : layout(layout), state(state), first_tracer(law.bare().n_components()), floor(n_unknowns(law)),
      n_offered(1 + floor - first_tracer), offer_values(n_offered * layout.n_points()),
      mark_values(layout.n_points()),
      offers(layout, points_of(layout, offer_values.data(), n_offered)),
      marks(layout, points_of(layout, mark_values.data(), 1)), gains(floor)
{}

template <int dim>
auto RestLevels<dim>::copied(const CellNumbers<dim> &cell, const double parent_top) -> Cell
{
  Cell copy = {{}, parent_top};
  for (int node = 0; node < n_nodes<dim>; ++node)
    copy.numbers[node] = cell[node];
  return copy;
}

template <int dim>
void RestLevels<dim>::add_at_rest(const CellNumbers<dim> &cell, const double level,
                                  const bool is_settled)
{
  const Components q = layout.read(state, layout.average(cell.cell()));
  Offer offer = {level};
  for (int c = first_tracer; c < floor; ++c)
    offer.push_back(quotient_or(q[c], q[0], 0.));
  is_settled ? settle(copied(cell, none), offer) : spread(copied(cell, none), offer);
}

template <int dim>
void RestLevels<dim>::add_empty(const CellNumbers<dim> &cell, const double parent_top)
{
  empty_cells.push_back(copied(cell, parent_top));
}

template <int dim>
auto RestLevels<dim>::offer_at(const std::size_t point) const -> Offer
{
  Offer offer(n_offered);
  for (int c = 0; c < n_offered; ++c)
    offer[c] = offers(point, c);
  return offer;
}

template <int dim>
Components RestLevels<dim>::filled(Components q, const Offer &offer) const
{
  std::fill_n(q.begin(), floor, 0.);
  if (offer[0] > q[floor]) {
    q[0] = offer[0] - q[floor];
    for (int c = first_tracer; c < floor; ++c)
      q[c] = q[0] * offer[1 + c - first_tracer];
  }
  return q;
}

template <int dim>
void RestLevels<dim>::settle(const Cell &cell, const Offer &offer)
{
  const std::size_t k = cell.numbers[centre_node<dim>];
  const Components before = layout.read(state, layout.average(k)), q = filled(before, offer);
  layout.write(state, layout.average(k), q);
  for (int c = 0; c < floor; ++c)
    gains[c] += layout.volumes[k] * (q[c] - before[c]);
  mark(cell);
  if (q[0] > 0.)
    spread(cell, offer);
}

template <int dim>
void RestLevels<dim>::spread(const Cell &cell, const Offer &offer)
{
  for (int node = 0; node < n_nodes<dim>; ++node)
    if (node != centre_node<dim>)
      offers.offer(cell.numbers[node], offer.begin());
}

template <int dim>
void RestLevels<dim>::mark(const Cell &cell)
{
  const double one = 1.;
  for (int node = 0; node < n_nodes<dim>; ++node)
    if (node != centre_node<dim>)
      marks.offer(cell.numbers[node], &one);
}

// Empty land that was below the level before is no bank, and the fluid must flow there by itself.
template <int dim>
auto RestLevels<dim>::highest_offer(const Cell &cell) const -> Offer
{
  Offer best(n_offered, none);
  for (int node = 0; node < n_nodes<dim>; ++node)
    if (node != centre_node<dim>)
      if (const Offer offer = offer_at(cell.numbers[node]);
          offer[0] <= cell.parent_top &&
          std::lexicographical_compare(best.begin(), best.end(), offer.begin(), offer.end()))
        best = offer;
  return best;
}

template <int dim>
Components RestLevels<dim>::finish(const SeamPoints<dim> &seams, const std::vector<bool> &is_new)
{
  // Each round reads only what the last one has offered, so the order of the cells does not count.
  for (bool goes_on = true; goes_on;) {
    offers.share();
    seams.complete(offers, n_offered);
    std::vector<std::pair<const Cell *, Offer>> reached;
    for (Cell &cell : empty_cells)
      if (const Offer offer = cell.is_reached ? Offer{none} : highest_offer(cell);
          offer[0] > none) {
        cell.is_reached = true;
        reached.emplace_back(&cell, offer);
      }
    for (const auto &[cell, offer] : reached)
      settle(*cell, offer);
    goes_on = layout.topology->ranks.any(!reached.empty());
  }

  marks.share();
  for (std::size_t p = 0; p < layout.n_points(); ++p)
    if (marks(p, 0) > 0. && (offers(p, 0) > none || is_new[p]))
      layout.write(state, layout.point(p),
                   filled(layout.read(state, layout.point(p)), offer_at(p)));
  layout.topology->ranks.sum(gains.begin(), gains.size());
  return gains;
}

template class RestLevels<1>;
template class RestLevels<2>;
template class RestLevels<3>;
} // namespace ActiveFlux::internal
