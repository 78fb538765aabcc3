#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/ghost_points.h>
#include <active_flux/equations/model.h>
#include <active_flux/refinement/cell_graph.h>
#include <active_flux/refinement/criteria/rationing.h>
#include <active_flux/refinement/marks.h>

namespace ActiveFlux
{
namespace
{
using namespace internal;

/// Where cells are short, wishes beyond the finest level count up to so many levels.
constexpr double most_excess = 6.;

/// `value(node, component)` is the state at a node of a cell, and its mean at the centre.
template <int dim, class Function>
double roughness_of(const Function &value, const int n, const Indicator<dim> &indicator,
                    const Model<dim> &model)
{
  if (model.fixed_roughness) {
    std::array<double, n_nodes<dim>> first;
    for (int node = 0; node < n_nodes<dim>; ++node)
      first[node] = value(node, 0);
    if (const std::optional<double> fixed = model.fixed_roughness(first.data(), n_nodes<dim>))
      return *fixed;
  }

  if (indicator.watches_state)
    return indicator.roughness([&](const int c) {
      return second_difference<dim>([&](const int node) { return value(node, c); });
    });

  std::array<Components, n_nodes<dim>> watched;
  for (int node = 0; node < n_nodes<dim>; ++node) {
    Components q(n);
    for (int c = 0; c < n; ++c)
      q[c] = value(node, c);
    watched[node] = indicator.watched(q);
  }
  return indicator.roughness([&](const int c) {
    return second_difference<dim>([&](const int node) { return watched[node][c]; });
  });
}

/// Finds the level that each cell should have, as a real number. It falls by one per buffer from
/// the cells that need it, so that a wave finds each level ready when it arrives.
template <int dim>
class Marking
{
  static constexpr double growth = (1 << dim) - 1;
  static constexpr double refine = 1., keep = 0., coarsen = -1.;

public:
  Marking(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
          const Refinement &refinement, const Demands<dim> &demands)
      : dof_handler(dof_handler), layout(layout), refinement(refinement), demands(demands),
        graph(dof_handler, layout, refinement), coarsest(refinement.coarsest_level),
        needed(graph.cells.size(), -infinity), changes(graph.cells.size(), keep),
        allowed(graph.n_owned, {coarsest, refinement.finest_level})
  {}

  void look_at_state(const double *state, const Model<dim> &model)
  {
    // On a distorted cell, only the mean over the reference cell is the midpoint of a linear
    // function.
    std::vector<double> converted;
    if (layout.means == Means::physical && layout.topology->mesh.has_own_weights) {
      converted.assign(state, state + layout.n_dofs());
      layout.convert_means(converted.data(), Means::reference);
      state = converted.data();
    }
    GhostPoints<dim> points(layout);
    points.fetch(state);

    CellNumbers<dim> numbers(dof_handler, *layout.topology);
    for (std::size_t k = 0; k < graph.n_owned; ++k) {
      numbers.read(graph.cells[k].iterator);
      const auto value = [&](const int node, const int c) {
        return node == centre_node<dim> ? state[layout.average(k)[c]] : points(numbers[node], c);
      };
      needed[k] = level_for(k, roughness_of(value, layout.n_components, demands.indicator, model));
    }
  }

  Marks set_flags()
  {
    const bool wants_more = meet_demands();
    const std::vector<double> wanted = spread(refinement.finest_level);
    for (std::size_t k = 0; k < graph.n_owned; ++k) {
      const double level = graph.cells[k].level;
      const auto [least, most] = allowed[k];
      const bool is_too_fine = std::max(wanted[k], needed[k] + hysteresis) <= level - 1;
      if (level < least || (level < most && wanted[k] > level))
        changes[k] = refine;
      else if (level > least && (is_too_fine || level > most) && can_coarsen(k))
        changes[k] = coarsen;
    }
    const bool is_limited = exceeds_limit() && ration();

    balance();

    // Ghosts get the flags too, since deal.II checks them on each rank.
    for (std::size_t k = 0; k < changes.size(); ++k)
      if (changes[k] == refine)
        graph.cells[k].iterator->set_refine_flag();
      else if (changes[k] == coarsen)
        graph.cells[k].iterator->set_coarsen_flag();
    std::array<double, 3> sums = {count(changes, refine), count(changes, coarsen),
                                  wants_more ? 1. : 0.};
    graph.ranks.sum(sums.data(), sums.size());
    return {sums[0] + sums[1] > 0., is_limited, sums[2] > 0., n_cells() + growth * sums[0]};
  }

private:
  double n_cells() const { return static_cast<double>(layout.topology->n_cells); }
  double limit() const { return static_cast<double>(refinement.maximum_cells); }

  double count(const std::vector<double> &list, const double change) const
  {
    return static_cast<double>(std::count(list.begin(), list.begin() + graph.n_owned, change));
  }

  double level_for(const std::size_t k, const double roughness) const
  {
    return graph.cells[k].level + missing_levels(roughness, refinement.tolerance);
  }

  /// Returns whether they ask for more than one new level.
  bool meet_demands()
  {
    for (std::size_t k = 0; k < demands.allowed.size(); ++k)
      allowed[k] = {coarsest + demands.allowed[k].least, coarsest + demands.allowed[k].most};
    bool wants_more = false;
    for (std::size_t k = 0; k < graph.n_owned; ++k) {
      const double coming = demands.coming.empty() ? -infinity : level_for(k, demands.coming[k]);
      needed[k] = std::max(needed[k], coming);
      wants_more = wants_more || std::clamp<double>(coming, allowed[k].least, allowed[k].most) >
                                     graph.cells[k].level + 1;
    }
    return wants_more;
  }

  std::vector<double> spread(const double highest) const
  {
    std::vector<double> levels = needed;
    for (double &level : levels)
      level = std::clamp(level, coarsest - 2., highest);
    graph.spread(levels, coarsest - hysteresis);
    return levels;
  }

  /// Cells beside finer ones wait, since deal.II would decide about them differently on each rank.
  bool can_coarsen(const std::size_t cell) const
  {
    bool result = demands.follows_state && graph.cells[cell].level > coarsest;
    graph.for_each_neighbour(cell, [&](const std::size_t k) {
      result = result && graph.cells[k].level <= graph.cells[cell].level;
    });
    return result;
  }

  /// A cell that is refined takes its coarser neighbours along.
  void pass_on(std::vector<double> &list) const
  {
    do
      graph.pass_to_coarser(list);
    while (graph.balance_reversed_faces(list));
  }

  /// Sets all the flags that are needed for cells that touch to differ by one level at most. The
  /// new mesh is then the same whether p4est or a serial Triangulation makes it.
  void balance()
  {
    pass_on(changes);
    graph.share(changes);
    for (std::size_t cell = 0; cell < graph.n_owned; ++cell)
      if (changes[cell] == coarsen)
        graph.for_each_neighbour(cell, [&](const std::size_t k) {
          if (changes[k] == refine && graph.cells[k].level == graph.cells[cell].level)
            changes[cell] = keep;
        });
    graph.share(changes);
  }

  bool exceeds_limit() const
  {
    if (limit() == 0. || (growth + 1.) * n_cells() <= limit())
      return false;
    std::vector<double> balanced = changes;
    pass_on(balanced);
    return n_cells() + growth * graph.ranks.sum(count(balanced, refine)) > limit();
  }

  /// How urgent it is that each cell and its siblings stay as fine as they are.
  std::vector<double> urgency_to_stay(const std::vector<double> &wishes) const
  {
    std::vector<double> own(changes.size(), 0.);
    for (std::size_t k = 0; k < graph.n_owned; ++k)
      if (const int level = graph.cells[k].level; !can_coarsen(k))
        own[k] = infinity;
      else if (changes[k] != coarsen)
        own[k] = level <= allowed[k].least ? Rationing::required(level - coarsest)
                                           : wishes[k] - (level - 1 - hysteresis);
    graph.share(own);
    std::vector<double> of_family = own;
    for (std::size_t cell = 0; cell < graph.n_owned; ++cell)
      graph.for_each_neighbour(cell, [&](const std::size_t k) {
        if (own[k] > of_family[cell] && graph.cells[k].level == graph.cells[cell].level &&
            graph.cells[k].iterator->parent_index() == graph.cells[cell].iterator->parent_index())
          of_family[cell] = own[k];
      });
    return of_family;
  }

  /// Lowers all wishes alike until they fit. The cells that coarsening frees are not given away
  /// before the next adaptation, since deal.II may not coarsen. Returns whether any wish is unmet.
  bool ration()
  {
    const std::vector<double> wishes = spread(refinement.finest_level + most_excess);
    const std::vector<double> to_stay = urgency_to_stay(wishes);
    std::vector<double> to_refine(changes.size(), 0.);
    for (std::size_t k = 0; k < graph.n_owned; ++k)
      if (const int level = graph.cells[k].level; changes[k] == refine)
        to_refine[k] = level < allowed[k].least ? Rationing::required(level + 1 - coarsest)
                                                : wishes[k] - level;
    graph.pass_to_coarser(to_refine);

    Rationing claims;
    for (std::size_t k = 0; k < graph.n_owned; ++k)
      claims.claim(to_refine[k], growth);
    const double room = limit() - n_cells();
    const double least_now = claims.threshold(graph.ranks, room);
    constexpr double freed = growth / (growth + 1.);
    for (std::size_t k = 0; k < graph.n_owned; ++k)
      claims.claim(to_stay[k], freed);
    const double least = claims.threshold(graph.ranks, room + freed * n_cells());
    for (std::size_t k = 0; k < graph.n_owned; ++k)
      changes[k] = to_refine[k] > std::max(least, least_now) ? refine
                   : to_stay[k] <= least                     ? coarsen
                                                             : keep;
    return std::max(least, least_now) > 0.;
  }

  const dealii::DoFHandler<dim> &dof_handler;
  const Layout<dim> &layout;
  const Refinement &refinement;
  const Demands<dim> &demands;
  const CellGraph<dim> graph;
  const int coarsest;
  std::vector<double> needed, changes;
  std::vector<LevelRange> allowed; ///< These count from the coarse mesh.
};
} // namespace

template <int dim>
Marks internal::set_flags(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
                          const ConservationLaw<dim> &law, const double *state,
                          const Refinement &refinement, const Demands<dim> &demands)
{
  if (refinement.finest_level < refinement.coarsest_level)
    throw InputError("the finest level of the refinement lies below the coarsest");
  Marking<dim> marking(dof_handler, layout, refinement, demands);
  if (demands.follows_state)
    marking.look_at_state(state, law.model());
  return marking.set_flags();
}

template <int dim>
double internal::finest_edge(const dealii::Triangulation<dim> &mesh, const Layout<dim> &layout,
                             const Refinement &refinement)
{
  return std::ldexp(layout.topology->shortest_edge,
                    static_cast<int>(mesh.n_global_levels()) - 1 - refinement.finest_level);
}

template <int dim>
bool mark_cells(dealii::Triangulation<dim> & /*mesh*/, const dealii::DoFHandler<dim> &dof_handler,
                const Layout<dim> &layout, const ConservationLaw<dim> &law, const double *state,
                const Refinement &refinement)
{
  const Indicator<dim> indicator(layout, law, state, refinement.variables);
  return set_flags<dim>(dof_handler, layout, law, state, refinement, {indicator}).exist;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template Marks internal::set_flags(const dealii::DoFHandler<dim> &, const Layout<dim> &,         \
                                     const ConservationLaw<dim> &, const double *,                 \
                                     const Refinement &, const Demands<dim> &);                    \
  template double internal::finest_edge(const dealii::Triangulation<dim> &, const Layout<dim> &,   \
                                        const Refinement &);                                       \
  template bool mark_cells(dealii::Triangulation<dim> &, const dealii::DoFHandler<dim> &,          \
                           const Layout<dim> &, const ConservationLaw<dim> &, const double *,      \
                           const Refinement &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
