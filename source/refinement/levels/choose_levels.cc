#include <active_flux/base/for_each_item.h>
#include <active_flux/grids/blocks/box_storage.h>
#include <active_flux/refinement/criteria/rationing.h>
#include <active_flux/refinement/levels/choose_levels.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
Array load_watched(BoxStorage<dim> &storage, const double *state, const Indicator<dim> &indicator)
{
  const Layout<dim> &layout = storage.layout;
  const Array values =
      storage.allocate(GridStorage<dim>::Places::all, static_cast<int>(indicator.scales.size()));
  if (indicator.watches_state)
    storage.load(state, values);
  else
    storage.for_each_own_run([&](const std::size_t first, const int slot, const int length) {
      for (int i = 0; i < length; ++i)
        values.write(slot + i, indicator.watched(layout.read(state, layout.place(first + i))));
    });
  storage.share(values);
  return values;
}

/// The level that each cell of this rank asks for, and what follows for the mesh.
template <int dim>
class Wishes
{
  using CellRun = typename BoxStorage<dim>::CellRun;

public:
  Wishes(const Layout<dim> &layout, const double *state, const Demands<dim> &demands,
         const LevelRules &rules)
      : levels(*layout.topology->levels), ranks(layout.topology->ranks), rules(rules),
        follows_state(demands.follows_state), storage(layout), roughness(layout.n_cells())
  {
    if (follows_state)
      measure(load_watched(storage, state, demands.indicator), demands.indicator.scales);
    if (demands.allowed) {
      allowed.resize(layout.n_cells());
      ranks.together([&] {
        for_each_cell([&](std::size_t k, int level) { allowed[k] = demands.allowed(k, level); });
      });
      open = united(holding([&](std::size_t k, int level) { return level <= allowed[k].most; }),
                    leaves([&](std::size_t k, int level) { return level < allowed[k].most; }));
    }
    if (demands.allowed || !demands.coming.empty())
      for_each_cell([&](const std::size_t k, const int level) {
        const double coming = demands.coming.empty() ? 0. : demands.coming[k];
        const LevelRange range = allowed.empty() ? LevelRange{0, levels.size() - 1} : allowed[k];
        roughness[k] = std::max(roughness[k], coming);
        wants_more = wants_more || range.least > level + 1 ||
                     (range.most > level + 1 && coming > roughness_for(1.));
      });
  }

  /// The cells that are refined if all wishes are lowered by some levels.
  Regions<dim> refined_cells(const double lowering) const
  {
    const auto wants = [&](const double more_levels) {
      return [this, least = roughness_for(lowering + more_levels)](const std::size_t k, int) {
        return std::min(roughness[k], roughest) > least;
      };
    };
    // A cell gets a layer of the buffer for each further level that it wants.
    Regions<dim> wanted(levels.size() - 1);
    for (int layers = rules.buffer; layers >= 0; --layers) {
      const Regions<dim> too_coarse = leaves(wants(layers));
      const Regions<dim> needed = holding(wants(layers > 0 ? layers - 1. : -1. - hysteresis));
      for (int level = 0; level + 1 < levels.size(); ++level)
        wanted[level] = levels.grown(wanted[level], level, 1) | too_coarse[level] | needed[level];
    }
    wanted = united(wanted, holding([&](std::size_t, int) { return !follows_state; }));
    const Regions<dim> required = required_cells(lowering);

    Regions<dim> refined(wanted.size());
    for (int level = levels.size() - 2; level >= 0; --level) {
      refined[level] =
          (wanted[level] & (open.empty() ? levels.present(level) : open[level])) | required[level];
      // The next level must be nested, and cannot go at once with this one.
      if (level + 2 < levels.size())
        refined[level] = refined[level] | levels.refined[level + 1].parents() |
                         levels.grown(refined[level + 1].parents(), level, 1);
    }
    return refined;
  }

  bool wants_more = false; ///< On this rank.

private:
  /// That of a cell which should be so many levels finer; see `missing_levels`.
  double roughness_for(const double more_levels) const
  {
    return rules.tolerance * std::exp2(2. * more_levels);
  }

  void measure(const Array &values, const Components &scales)
  {
    constexpr std::size_t runs_per_task = 256;
    for_each_item(storage.cell_runs, runs_per_task, [&](const CellRun &run) {
      for (int i = 0; i < run.length; i += n_lanes<Pack>) {
        const CellNodes<dim> nodes = run.nodes.after(i);
        Pack largest(0.);
        for (int c = 0; c < values.n_components; ++c)
          if (scales[c] > 0.)
            largest = max(largest, second_difference<dim>([&](const int node) {
                                     return load_at<Pack>(&values(nodes[node], c));
                                   }) / scales[c]);
        std::copy_n(lanes(largest).begin(), std::min(n_lanes<Pack>, run.length - i),
                    &roughness[run.first + i]);
      }
    });
  }

  template <class Function>
  void for_each_cell(const Function &f) const
  {
    for (const CellRun &run : storage.cell_runs)
      for (int i = 0; i < run.length; ++i)
        f(run.first + i, run.site.level);
  }

  /// Those of this rank for which `condition(cell, level)` holds, on all levels.
  template <class Condition>
  Regions<dim> select_cells(const Condition &condition) const
  {
    Regions<dim> cells(levels.size());
    for (const CellRun &run : storage.cell_runs) {
      const auto start = Region<dim>::run_from(run.site.index, 0).begin;
      for (int i = 0; i < run.length; ++i) {
        const int first = i;
        while (i < run.length && condition(run.first + i, run.site.level))
          ++i;
        if (i > first)
          cells[run.site.level].append({start + first, start + i});
      }
    }
    return cells;
  }

  /// The same without the last level, which cannot be refined.
  template <class Condition>
  Regions<dim> leaves(const Condition &condition) const
  {
    Regions<dim> cells = select_cells(condition);
    cells.pop_back();
    return cells;
  }

  /// The parents of such cells.
  template <class Condition>
  Regions<dim> holding(const Condition &condition) const
  {
    Regions<dim> cells = select_cells(condition);
    for (std::size_t level = 0; level + 1 < cells.size(); ++level)
      cells[level] = cells[level + 1].parents();
    cells.pop_back();
    return cells;
  }

  /// The union of two sets over all ranks.
  Regions<dim> united(Regions<dim> cells, const Regions<dim> &more) const
  {
    for (std::size_t level = 0; level < cells.size(); ++level)
      cells[level] = (cells[level] | more[level]).united(ranks);
    return cells;
  }

  /// Those that are refined for the minimum level.
  Regions<dim> required_cells(const double lowering) const
  {
    if (allowed.empty())
      return Regions<dim>(levels.size() - 1);
    const auto requires_level = [&](const std::size_t k, const int level) {
      return level <= allowed[k].least && Rationing::required(level) > lowering;
    };
    return united(holding(requires_level),
                  leaves([&](std::size_t k, int level) { return requires_level(k, level + 1); }));
  }

  const Levels<dim> &levels;
  const Communicator &ranks;
  const LevelRules &rules;
  const bool follows_state;

  /// No roughness counts for more, so that it gives way to a minimum level.
  const double roughest = roughness_for(0.5 * Rationing::most_urgent);

  BoxStorage<dim> storage;
  std::vector<double> roughness;
  std::vector<LevelRange> allowed; ///< Empty if all levels are.
  Regions<dim> open;               ///< The cells that may be refined; empty likewise.
};
} // namespace

template <int dim>
ChosenLevels<dim> choose_levels(const Layout<dim> &layout, const double *state,
                                const Demands<dim> &demands, const LevelRules &rules)
{
  const Levels<dim> &now = *layout.topology->levels;
  const Communicator &ranks = layout.topology->ranks;
  const Wishes<dim> wishes(layout, state, demands, rules);
  const auto fits = [&](const Regions<dim> &cells) {
    return rules.maximum_cells == 0 || now.n_leaves_with(cells) <= rules.maximum_cells;
  };

  // Where cells are short, all wishes are lowered alike until they fit.
  Regions<dim> refined = wishes.refined_cells(0.);
  const bool is_limited = !fits(refined);
  if (is_limited) {
    constexpr double finest_lowering = 1. / 64.;
    double lowering = Rationing::most_urgent;
    refined = wishes.refined_cells(lowering);
    for (double step = 0.5 * lowering; step >= finest_lowering; step *= 0.5)
      if (Regions<dim> trial = wishes.refined_cells(lowering - step); fits(trial)) {
        refined = std::move(trial);
        lowering -= step;
      }
  }

  const Marks marks = {!(refined == now.refined), is_limited, ranks.any(wishes.wants_more),
                       static_cast<double>(now.n_leaves_with(refined))};
  return {marks.exist ? std::make_shared<Levels<dim>>(now.extent(0), now.periodic,
                                                      std::move(refined), ranks.size)
                      : layout.topology->levels,
          marks};
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template ChosenLevels<dim> choose_levels(const Layout<dim> &, const double *,                    \
                                           const Demands<dim> &, const LevelRules &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
