#include <active_flux/simulation/output/tables.h>
#include <active_flux/simulation/simulation.h>
#include <active_flux/simulation/studies.h>

#include <deal.II/base/convergence_table.h>

#include <iostream>

namespace ActiveFlux::internal
{
namespace
{
/// The result on one mesh of a convergence study.
template <int dim>
struct Level
{
  Layout<dim> layout;
  std::vector<double> state;
  Summary summary;
};

/// The averages and point values that a finer solution has on a coarser box.
template <int dim>
std::vector<double> restrict_to(const Layout<dim> &coarse, const Level<dim> &fine)
{
  const int ratio = fine.layout.box.n_cells(0) / coarse.box.n_cells(0);
  const auto read = [&](const int kind, const Index<dim> &index) {
    return fine.layout.read(fine.state.data(),
                            fine.layout.place(fine.layout.box.number(kind, index)));
  };
  std::vector<double> result(coarse.n_dofs());
  for (int kind = 0; kind < n_kinds<dim>; ++kind)
    for_each_index(Index<dim>{}, coarse.box.extent(kind), [&](const Index<dim> &index) {
      Index<dim> begin;
      Index<dim> middle;
      Index<dim> end;
      for (int d = 0; d < dim; ++d) {
        begin[d] = ratio * index[d];
        middle[d] = begin[d] + (extends(kind, d) ? ratio / 2 : 0);
        end[d] = begin[d] + ratio;
      }
      Components q;
      if (kind == cell_kind<dim>)
        for_each_index(begin, end, [&](const Index<dim> &part) {
          add(q, std::pow(ratio, -dim), read(kind, part));
        });
      else
        q = read(0, middle);
      coarse.write(result.data(), coarse.place(coarse.box.number(kind, index)), q);
    });
  return result;
}

template <int dim>
void report_convergence(const std::vector<Level<dim>> &levels, OutputDirectory &directory)
{
  const std::vector<std::string> &names = levels[0].summary.names;
  std::vector<std::string> columns = {"cells", "cell_size", "stepping_seconds"};
  std::vector<std::vector<double>> rows;
  for (const Level<dim> &level : levels) {
    const auto n_cells = static_cast<double>(level.summary.cells);
    const double volume =
        std::accumulate(level.layout.volumes.begin(), level.layout.volumes.end(), 0.);
    rows.push_back({n_cells, std::pow(volume / n_cells, 1. / dim), level.summary.stepping_seconds});
  }

  for (const auto &[what, errors] :
       {std::pair{"averages", &Errors::averages}, {"points", &Errors::points}}) {
    dealii::ConvergenceTable table;
    for (std::size_t l = 0; l < levels.size(); ++l) {
      table.add_value("cells", static_cast<std::uint64_t>(levels[l].summary.cells));
      for (std::size_t c = 0; c < names.size(); ++c)
        table.add_value(names[c], rows[l].emplace_back((*levels[l].summary.errors.*errors)[c]));
    }
    for (const std::string &name : names) {
      columns.push_back(name + '_' + what);
      table.set_scientific(name, true);
      table.set_precision(name, 3);
      table.evaluate_convergence_rates(name, dealii::ConvergenceTable::reduction_rate_log2);
    }
    std::cout << "\nL1 errors and orders of the "
              << (errors == &Errors::points ? "point values" : what) << ":\n";
    table.write_text(std::cout);
  }
  directory.write("convergence.csv", [&](std::ostream &file) {
    write_csv(file, columns, rows.size(), [&](const std::size_t l) { return rows[l]; });
  });
}

/// The finest mesh of the study writes the usual output.
template <int dim>
void study_convergence(const Parameters &parameters, const Setup<dim> &setup, const int n_levels,
                       OutputDirectory &directory)
{
  // Two more halvings leave the reference a 64th of the finest error; in 2D they cost too much.
  const int reference_level = setup.exact_state ? n_levels - 1 : n_levels + (dim == 1 ? 1 : 0);
  check_mesh_size<dim>(parameters.mesh, setup.law->n_components(), reference_level);
  const auto solve = [&](const int level) {
    Simulation<dim> simulation(parameters, setup, level);
    std::cout << (level < n_levels ? "Solving on " : "No exact solution is known; solving on ")
              << simulation.domain.layout.n_cells() << " cells" << std::endl;
    if (level + 1 == n_levels)
      directory.clear();
    const Summary summary = simulation.run(level + 1 == n_levels ? &directory : nullptr);
    const auto &state = simulation.domain.state;
    return Level<dim>{simulation.domain.layout, {state.begin(), state.end()}, summary};
  };

  std::vector<Level<dim>> levels;
  levels.reserve(n_levels);
  for (int level = 0; level < n_levels; ++level)
    levels.push_back(solve(level));
  if (!setup.exact_state) {
    const Level<dim> reference = solve(reference_level);
    for (Level<dim> &level : levels)
      level.summary.errors =
          errors_between<dim>(level.layout, level.state.data(),
                              restrict_to(level.layout, reference).data(), setup.in_region);
  }
  report_convergence(levels, directory);
}

template <int dim>
void carry_out(Parameters &parameters, const Request &request)
{
  const Setup<dim> setup(parameters);
  parameters.record(setup.scheme);
  if (const double limit = stability_limit(setup.scheme, dim); *setup.scheme.cfl > limit)
    std::cerr << "active-flux: warning: CFL = " << *setup.scheme.cfl
              << " may be unstable; the limit of this scheme is " << limit << '\n';

  if (request.convergence_levels > 0) {
    OutputDirectory directory(parameters.output.directory);
    study_convergence(parameters, setup, request.convergence_levels, directory);
  } else {
    Simulation<dim> simulation(parameters, setup);
    OutputDirectory directory(parameters.output.directory);
    directory.clear();
    print(std::cout, simulation.run(&directory));
  }
  std::cout << "\nThe output is in " << parameters.output.directory << ".\n";
}
} // namespace

void carry_out(Parameters &parameters, const Request &request)
{
  if (parameters.dimension == 1)
    carry_out<1>(parameters, request);
  else
    carry_out<2>(parameters, request);
}
} // namespace ActiveFlux::internal
