#include <active_flux/simulation/monitors.h>

namespace ActiveFlux::internal
{
template <int dim>
Monitors<dim>::Monitors(const Setup<dim> &setup, const Layout<dim> &layout)
    : setup(setup), plan(setup.monitors), layout(layout), columns(*setup.law),
      probes(layout, plan.probes, Probes<dim>::Outside::refuse)
{
  find_surfaces();
}

template <int dim>
void Monitors<dim>::follow_mesh()
{
  probes = Probes<dim>(layout, plan.probes, Probes<dim>::Outside::take_nearest);
  find_surfaces();
}

template <int dim>
void Monitors<dim>::find_surfaces()
{
  surfaces.clear();
  for (const unsigned int id : plan.force_ids)
    surfaces.emplace_back(layout, *setup.law, setup.boundaries, id);
}

template <int dim>
bool Monitors<dim>::open(OutputDirectory &directory, const double time)
{
  history_table.emplace(directory, "history.csv", plan.history_columns, time);
  if (plan.probes.empty())
    return history_table->last_time < 0.;
  std::vector<std::string> names = {"time", "probe", "x", "y", "z"};
  names.resize(2 + dim);
  for (const Component &component : columns.components)
    names.push_back(component.name);
  probe_table.emplace(directory, "probes.csv", names, time, 1);
  return history_table->last_time < 0. || probe_table->last_time < 0.;
}

template <int dim>
void Monitors<dim>::record(const Solution<dim> &solution, const double time)
{
  if (history_table && history_table->last_time < time)
    history_table->add({history_row(solution, time)});
  if (!probe_table || probe_table->last_time >= time)
    return;
  std::vector<std::vector<double>> rows;
  for (const Components &q : probes.read(solution)) {
    const Position<dim> &x = plan.probes[rows.size()];
    const auto values = columns.values(q);
    std::vector<double> row = {time, static_cast<double>(rows.size())};
    row.insert(row.end(), x.begin(), x.end());
    row.insert(row.end(), values.begin(), values.begin() + columns.components.size());
    rows.push_back(std::move(row));
  }
  probe_table->add(rows);
}

template <int dim>
std::vector<double> Monitors<dim>::history_row(const Solution<dim> &solution,
                                               const double time) const
{
  std::vector<double> row = {time};
  const auto append = [&](const auto &values) {
    row.insert(row.end(), values.begin(), values.end());
  };
  Components totals = solution.totals();
  totals.resize(n_unknowns(*setup.law));
  append(totals);
  for (const auto &total : setup.law->model().totals)
    row.push_back(total.second(solution));
  const auto integrand = [&](const Position<dim> &x, const Components &q, const double weight,
                             double *sums) {
    const auto arguments = columns.formula_arguments(time, x, q);
    for (const Formula &formula : plan.integrands)
      *sums++ += weight * formula.checked_value(arguments.data());
  };
  if (!plan.integrands.empty())
    append(blaming("Output/Integrals",
                   [&] { return solution.integrate(plan.integrands.size(), integrand); }));
  for (const Surface<dim> &surface : surfaces)
    append(surface.force(solution));
  return row;
}

template <int dim>
void Monitors<dim>::save()
{
  for (std::optional<TimeTable> *table : {&probe_table, &history_table})
    if (*table)
      (*table)->save();
}

template class Monitors<1>;
template class Monitors<2>;
template class Monitors<3>;
} // namespace ActiveFlux::internal
