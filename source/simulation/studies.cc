#include <active_flux/base/world.h>
#include <active_flux/laws/instruction_set.h>
#include <active_flux/output/cell_records.h>
#include <active_flux/output/tables.h>
#include <active_flux/simulation/mesh/mesh_size.h>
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
  std::unique_ptr<Stopwatch> watch;
  std::unique_ptr<Simulation<dim>> simulation;
  Summary summary;
};

/// Measures the errors against a run on a finer mesh.
template <int dim>
void compare(std::vector<Level<dim>> &levels, Simulation<dim> &fine, const Setup<dim> &setup)
{
  const CellRecords<dim> fine_cells(fine.solver.get_dof_handler(), fine.solver.layout());
  const RecordStore records(world(), fine_cells.of_state(fine.state.entries.data()),
                            InputError("the meshes of the study are not nested", "Mesh"));
  for (Level<dim> &level : levels) {
    const Simulation<dim> &coarse = *level.simulation;
    const Layout<dim> &layout = coarse.solver.layout();
    std::vector<double> reference(layout.n_dofs());
    CellRecords<dim>(coarse.solver.get_dof_handler(), layout)
        .read(records, fine.mesh.level - coarse.mesh.level, reference.data());
    level.summary.errors =
        errors_between<dim>(layout, coarse.state.entries.data(), reference.data(), setup.in_region);
  }
}

template <int dim>
void report_convergence(const std::vector<Level<dim>> &levels)
{
  const std::vector<std::string> &names = levels[0].summary.names;
  std::vector<std::string> columns = {"cells", "cell_size", "stepping_seconds"};
  std::vector<std::vector<double>> rows;
  for (const Level<dim> &level : levels) {
    const auto n_cells = static_cast<double>(level.summary.cells);
    const std::vector<double> &volumes = level.simulation->solver.layout().volumes;
    const double volume = world().sum(std::accumulate(volumes.begin(), volumes.end(), 0.));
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
  levels.back().simulation->output->write_file("convergence.csv", [&](std::ostream &file) {
    write_csv(file, columns, rows.size(), [&](const std::size_t l) { return rows[l]; });
  });
}

/// Notes the scheme that has been chosen for the mesh, and tells the user of it.
template <int dim>
void announce(Parameters &parameters, const Solver<dim> &solver)
{
  const Scheme &scheme = solver.scheme();
  const std::optional<int> wanted = parameters.scheme.order;
  parameters.record(scheme);
  if (!world().is_root())
    return;

  std::cout << solver.describe() << std::endl;
  if (wanted > scheme.order)
    std::cerr << "active-flux: warning: order " << *wanted << " needs a box of equal cells"
              << (*wanted == 6 ? " that does not adapt"
                               : ", and if that adapts, no given field or non-conservative product")
              << "; on this mesh the order is " << *scheme.order << '\n';
  if (const double limit = stability_limit(scheme, parameters.dimension); *scheme.cfl > limit)
    std::cerr << "active-flux: warning: CFL = " << *scheme.cfl
              << " may be unstable; the limit of this scheme is " << limit << '\n';
}

/// A plugin has the instruction set of its own build.
void warn_of_narrow_kernels(const std::string &used)
{
  const std::array<std::string, 4> sets = {"SSE2", "AVX", "AVX2", "AVX-512"};
  const auto rank = [&](const std::string &set) {
    return std::find(sets.begin(), sets.end(), set);
  };
  if (rank(used) < rank(instruction_set()) && world().is_root())
    std::cerr << "active-flux: warning: this equation is compiled for " << used
              << ", and would be faster with " << instruction_set()
              << "; link its library to ActiveFlux::plugin\n";
}

/// The finest mesh of the study writes the usual output.
template <int dim>
void study_convergence(Parameters &parameters, const Setup<dim> &setup, const int n_levels,
                       const bool overwrites)
{
  // A directory that cannot be used is refused before the first run.
  {
    const OutputDirectory trial(world(), parameters.output.directory, overwrites,
                                setup.output.options.has_history);
  }

  // Two more halvings leave the reference a 64th of the finest error; beyond 1D they cost too much.
  const int reference_level = setup.exact_state ? n_levels - 1 : n_levels + (dim == 1 ? 1 : 0);
  if (!setup.exact_state && parameters.refinement.levels > 0)
    throw InputError("--convergence on adaptive meshes needs an exact solution",
                     "Refinement/Levels");
  if (parameters.mesh.is_box())
    check_box_size<dim>(parameters, reference_level, setup.law->n_components());
  const auto solve = [&](const int level) {
    auto watch = std::make_unique<Stopwatch>();
    auto simulation = std::make_unique<Simulation<dim>>(
        parameters, setup, *watch, RunChoices{false, overwrites, level + 1 == n_levels, level});
    if (level == 0)
      announce(parameters, simulation->solver);
    std::cout << (level < n_levels ? "Solving on " : "No exact solution is known; solving on ")
              << simulation->solver.layout().topology->n_cells << " cells" << std::endl;
    const Summary summary = simulation->run();
    if (setup.exact_state && !summary.errors)
      throw InputError("--convergence needs an exact solution that is finite, or none",
                       "Exact solution");
    return Level<dim>{std::move(watch), std::move(simulation), summary};
  };

  std::vector<Level<dim>> levels;
  levels.reserve(n_levels);
  for (int level = 0; level < n_levels; ++level)
    levels.push_back(solve(level));
  if (!setup.exact_state)
    compare(levels, *solve(reference_level).simulation, setup);
  report_convergence(levels);
}

template <int dim>
void carry_out(Parameters &parameters, const Request &request)
{
  Stopwatch watch;
  const Setup<dim> setup(parameters);
  warn_of_narrow_kernels(setup.law->model().instruction_set);
  if (request.convergence_levels > 0) {
    study_convergence(parameters, setup, request.convergence_levels, request.overwrites);
  } else {
    Simulation<dim> simulation(parameters, setup, watch, {request.resumes, request.overwrites});
    announce(parameters, simulation.solver);
    if (request.resumes)
      std::cout << "Resuming at t = " << simulation.time << '.' << std::endl;
    print(std::cout, simulation.run());
  }
  std::cout << "\nThe output is in " << parameters.output.directory << ".\n";
}
} // namespace

void carry_out(Parameters &parameters, const Request &request)
{
  if (parameters.dimension == 1)
    carry_out<1>(parameters, request);
  else if (parameters.dimension == 2)
    carry_out<2>(parameters, request);
  else
    carry_out<3>(parameters, request);
}
} // namespace ActiveFlux::internal
