#include <active_flux/input/parameter_table.h>
#include <active_flux/output/monitors.h>
#include <active_flux/solver/core.h>

namespace ActiveFlux::internal
{
template <int dim>
Monitors<dim>::Monitors(SolverCore<dim> &core, const OutputOptions<dim> &options,
                        const OutputColumns<dim> &columns)
    : core(core), options(options), columns(columns)
{
  const ConservationLaw<dim> &law = *core.law;
  for (const Component &component : unknowns_among(law.conserved_variables(), law))
    history_columns.push_back("total_" + component.name);
  for (const auto &total : law.model().totals)
    history_columns.push_back(total.first);
  for (const auto &integral : options.integrals)
    add_column(integral.name, "Output/Integrals");
  for (const auto &force : options.forces)
    for (int d = 0; d < dim; ++d)
      add_column(text("force_", "xyz"[d], '_', force.name), "Output/Forces");
  for (const Gauge<dim> &gauge : options.fluxes)
    for (const Component &component : unknowns_among(law.conserved_variables(), law))
      add_column("flux_" + component.name + '_' + gauge.name, "Output/Fluxes");
}

template <int dim>
void Monitors<dim>::connect()
{
  if (!options.fluxes.empty())
    meter = blaming("Output/Fluxes", [&] { return &core.add_meter(options.fluxes); });
}

template <int dim>
void Monitors<dim>::add_column(const std::string &name, const std::string &parameter)
{
  if (std::count(history_columns.begin(), history_columns.end(), name) > 0)
    throw InputError("history.csv would have two columns with the name '" + name + "'", parameter);
  history_columns.push_back(name);
}

template <int dim>
bool Monitors<dim>::exist() const
{
  return options.has_history || !options.probes.empty() || !options.integrals.empty() ||
         !options.forces.empty() || !options.fluxes.empty();
}

template <int dim>
void Monitors<dim>::locate()
{
  using Outside = typename Probes<dim>::Outside;
  if (!options.probes.empty() && (!probes || n_layouts != core.n_layouts))
    probes = Probes<dim>(core.cell_finder(), options.probes,
                         probes ? Outside::take_nearest : Outside::refuse);
  n_layouts = core.n_layouts;
  for (const auto &force : options.forces)
    core.surface(force.id);
}

template <int dim>
bool Monitors<dim>::lack_rows() const
{
  return (history_table && history_table->last_time < 0.) ||
         (probe_table && probe_table->last_time < 0.);
}

template <int dim>
void Monitors<dim>::open(OutputDirectory &directory, const double time)
{
  if (exist())
    history_table.emplace(directory, "history.csv", history_columns, time);
  if (options.probes.empty())
    return;
  std::vector<std::string> names = {"time", "probe", "x", "y", "z"};
  names.resize(2 + dim);
  for (const Component &component : columns.components)
    names.push_back(component.name);
  probe_table.emplace(directory, "probes.csv", names, time, 1);
}

template <int dim>
void Monitors<dim>::record(const Solution<dim> &solution, const double time)
{
  locate();
  if (history_table && history_table->last_time < time) {
    std::vector<double> row = history_row(solution, time);
    if (meter != nullptr && meter->latest_step.empty()) {
      waiting_row = std::move(row);
    } else {
      add_waiting_row();
      add_history(std::move(row), meter != nullptr ? meter->latest_step : std::vector<double>());
    }
  }
  if (!probe_table || probe_table->last_time >= time)
    return;
  std::vector<std::vector<double>> rows;
  for (const Components &q : probes->read(solution)) {
    const Position<dim> &x = options.probes[rows.size()];
    std::vector<double> row = {time, static_cast<double>(rows.size())};
    row.insert(row.end(), x.begin(), x.end());
    row.resize(2 + dim + columns.components.size());
    columns.write(x, time, q, &row[2 + dim]);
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
  totals.resize(n_unknowns(*core.law));
  append(totals);
  for (const auto &total : core.law->model().totals)
    row.push_back(total.second(solution));
  const auto integrand = [&](const Position<dim> &x, const Components &q, const double weight,
                             double *sums) {
    for (const auto &integral : options.integrals)
      *sums++ += weight * integral.integrand(x, time, q);
  };
  if (!options.integrals.empty())
    append(blaming("Output/Integrals",
                   [&] { return solution.integrate(options.integrals.size(), integrand); }));

  for (const auto &force : options.forces)
    append(core.force(solution, force.id));
  return row;
}

template <int dim>
void Monitors<dim>::add_history(std::vector<double> row, std::vector<double> fluxes)
{
  if (!fluxes.empty())
    core.ranks().sum(fluxes.data(), fluxes.size());
  row.insert(row.end(), fluxes.begin(), fluxes.end());
  // A run that ends before its first step has no fluxes.
  row.resize(history_columns.size(), std::nan(""));
  history_table->add({row});
}

template <int dim>
void Monitors<dim>::add_waiting_row()
{
  if (!waiting_row.empty())
    add_history(std::exchange(waiting_row, {}), meter->first_step);
}

template <int dim>
void Monitors<dim>::save()
{
  add_waiting_row();
  for (std::optional<TimeTable> *table : {&probe_table, &history_table})
    if (*table)
      (*table)->save();
}

template class Monitors<1>;
template class Monitors<2>;
template class Monitors<3>;
} // namespace ActiveFlux::internal
