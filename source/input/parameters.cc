#include <active_flux/base/world.h>
#include <active_flux/equations/formula/program.h>
#include <active_flux/input/boundary_list.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/parameters.h>
#include <active_flux/input/text.h>
#include <active_flux/laws/catalogue.h>

#include <boost/algorithm/string/trim.hpp>

#include <algorithm>

namespace ActiveFlux::internal
{
namespace
{
using Bound = ParameterTable::Bound;

const ParameterTable::Choices<BoundaryKind> boundary_kinds = {
    {"periodic", BoundaryKind::periodic},
    {"outflow", BoundaryKind::outflow},
    {"wall", BoundaryKind::wall},
    {"symmetry", BoundaryKind::wall},
    {"far-field", BoundaryKind::far_field},
    {"prescribed", BoundaryKind::prescribed},
    {"subsonic-inflow", BoundaryKind::subsonic_inflow},
    {"subsonic-outflow", BoundaryKind::subsonic_outflow},
    {"discharge", BoundaryKind::discharge},
    {"no-slip", BoundaryKind::no_slip},
    {"isothermal-wall", BoundaryKind::isothermal_wall}};

const ParameterTable::Choices<Evolution> evolutions = {
    {"auto", Evolution::automatic},
    {"fixpoint", Evolution::fixpoint},
    {"predictor", Evolution::predictor},
    {"characteristic-predictor", Evolution::characteristic_predictor},
    {"runge-kutta", Evolution::runge_kutta},
    {"flux-splitting", Evolution::flux_splitting}};

const ParameterTable::Choices<Limiter> limiters = {
    {"auto", Limiter::automatic},
    {"none", Limiter::none},
    {"power-law", Limiter::power_law},
    {"symmetric-power-law", Limiter::symmetric_power_law}};

template <class Value>
std::string name_of(const Value value, const ParameterTable::Choices<Value> &choices)
{
  const auto matches = [&](const auto &choice) { return choice.second == value; };
  return std::find_if(choices.begin(), choices.end(), matches)->first;
}

void declare(ParameterTable &table, const std::string &section, FunctionParameters &function,
             const std::string &default_expression, const std::string &documentation)
{
  table.add_text({section + "/Function constants", "",
                  section == "Initial condition"
                      ? "Names for numbers, such as `a = 1, b = a/2`. All expressions know them."
                      : "Further names for numbers, for this subsection."},
                 function.constants);
  table.add_text({section + "/Function expression", default_expression, documentation},
                 function.expression);
}

void declare(ParameterTable &table, EquationParameters &equation)
{
  declare_equations(table, equation.name);
  table.add_text({"Equation/Tracers", "",
                  "For gases and shallow-water: names such as `dye, salt`. In data, their "
                  "concentrations follow the other primitive variables."});

  table.add_text(
      {"Equation/Fields", "",
       "For a library's equation that has given fields: a formula in x, y, z and t for each."});

  table.add_text({"Equation/Source", "",
                  "A formula for each conserved variable, in x, y, z, t and the names of the "
                  "conserved and primitive variables, such as `0; 0; -density; -momentum_y`."});
  table.add_files({"Equation/Libraries", "",
                   "Shared libraries that register equations, relative to the parameter file. They "
                   "run as code: name only those that you trust."},
                  equation.libraries, true);
}

void declare(ParameterTable &table, MeshParameters &mesh, Scheme &scheme)
{
  table.add_choice(
      {"Mesh/Geometry", "planar",
       "Unless it is planar, x is the radius. An axisymmetric mesh is 1D, or 2D with y "
       "along the axis, and a spherical one is 1D."},
      mesh.geometry,
      {{"planar", Geometry::planar},
       {"axisymmetric", Geometry::axisymmetric},
       {"spherical", Geometry::spherical}});
  table.add_numbers({"Mesh/Lower corner", "0",
                     "Of the box. Here and below, a single number stands for all directions."},
                    mesh.lower_corner);
  table.add_numbers({"Mesh/Upper corner", "1", "Of the box."}, mesh.upper_corner);
  table.add_numbers({"Mesh/Cells", "200", "Along each direction."}, mesh.cells);
  table.add_files(
      {"Mesh/File", "", "A Gmsh file, relative to the parameter file. It replaces the box."},
      mesh.file, false);
  table.add_text(
      {"Mesh/Generator", "",
       "A function of deal.II's GridGenerator, such as `hyper_shell`. It replaces the box."},
      mesh.generator);
  table.add_text({"Mesh/Generator arguments", "",
                  "All of them, separated by colons, such as `0, 0 : 0.5 : 1 : 0 : true`."},
                 mesh.generator_arguments);
  table.add_integer({"Mesh/Global refinements", "0", "How often every cell is halved."},
                    mesh.global_refinements, 0, 100);
  table.add_text({"Mesh/Mask", "",
                  "A condition in x, y and z, such as `fill(ground(x, y), 999) < 999`. Only the "
                  "cells at whose centres it holds are kept, and new boundary faces get the id 6."},
                 mesh.mask);
  table.add_text({"Mesh/Boundary ids", "",
                  "Splits the boundary: the new id of a face, in x, y and z at its centre and its "
                  "old `id`. It knows the names of Gmsh's boundaries as constants."},
                 mesh.boundary_ids);
  table.add_flag({"Mesh/Fast path", "true",
                  "With false, a box of equal cells takes the general path too, for comparisons."},
                 scheme.fast_path);
}

void read_conditions(const std::string &list, BoundaryParameters &boundary)
{
  boundary.conditions.clear();
  boundary.named_conditions.clear();
  for (const auto &[id, name, value] : read_boundary_list(list)) {
    const BoundaryKind kind =
        boundary_kinds[ParameterTable::choose(value, ParameterTable::names_of(boundary_kinds))]
            .second;
    if (!id)
      boundary.named_conditions.emplace_back(name, kind);
    else if (boundary.conditions.emplace(*id, kind).first->second != kind)
      throw InputError(text("boundary id ", *id, " is given two different conditions"));
  }
}

void declare(ParameterTable &table, BoundaryParameters &boundary)
{
  table.add_choice({"Boundary/Default", "outflow", "For the ids that Conditions does not list."},
                   boundary.default_kind, boundary_kinds);
  table.add(
      {"Boundary/Conditions", "",
       "Such as `0: prescribed, 2: wall`. A box has the ids 0 left, 1 right, 2 bottom, 3 top, "
       "4 lower z, 5 upper z. The name of a physical group from Gmsh may stand for its id."},
      [&](const std::string &list) { read_conditions(list, boundary); });
  declare(table, "Boundary", boundary.state, "",
          "The primitive variables on far-field, prescribed and subsonic boundaries, in x, y, z, t "
          "and the `id` of the boundary. It knows the names of physical groups as constants. If "
          "left empty, a far field has the initial state.");
  table.add_text({"Boundary/Discharge", "",
                  "For shallow-water: the volume per time that enters through each side of the "
                  "kind `discharge`, in t and the `id` of the side, such as `river(t)`."},
                 boundary.discharge);
  table.add_text({"Boundary/Wall velocity", "",
                  "The velocity with which no-slip and isothermal walls slide, in x, y, z, t and "
                  "the `id` of the boundary, such as `id == lid; 0`. By default they are at rest."},
                 boundary.wall_velocity);
  table.add_text({"Boundary/Wall temperature", "",
                  "The temperature of isothermal walls, in x, y, z, t and `id`."},
                 boundary.wall_temperature);
  table.add_text({"Boundary/Sponge", "",
                  "The rate, in x, y and z, at which the solution relaxes to the state of the far "
                  "field, such as `2*max(0, x - 8)^2`."},
                 boundary.sponge);
}

void declare(ParameterTable &table, DataParameters &data)
{
  table.add_named_files(
      {"Data/Files", "",
       "Columns of text, rasters or NetCDF, relative to the parameter file, such as `ground: "
       "terrain.asc, wave: inflow.txt`. All expressions then know ground(x, y) and wave(t)."},
      data.files);
  table.add_text({"Data/Columns", "",
                  "Names for all columns of a text file, in place of its header, such as `wave: -, "
                  "t, level; river: date, flow`. A column named `-` is left out."},
                 data.columns);
  table.add_text({"Data/Missing values", "",
                  "Numbers and words that mark a gap in a text file, such as `wave: -999, dry`."},
                 data.missing_values);
  table.add_text({"Data/Start date", "",
                  "The date of t = 0, such as `2021-05-03 23:30` or `2021-05-03T23:30+02:00`. "
                  "Dates in files become seconds from it; by default, from the earliest in each."},
                 data.start_date);
  table.add_choice({"Data/Date order", "auto",
                    "Of dates such as 03/05/2021; auto refuses a file that may have either order."},
                   data.is_day_first,
                   {{"auto", std::nullopt}, {"day-first", true}, {"month-first", false}});
}

/// Reads a text such as `wave: t, level; river: date, flow`.
std::map<std::string, std::vector<std::string>> lists_by_file(const std::string &lists,
                                                              const DataParameters &data)
{
  std::map<std::string, std::vector<std::string>> result;
  for (const std::string &item : split_list(lists, ';')) {
    const std::size_t colon = item.find(':');
    const std::string name = boost::trim_copy(item.substr(0, colon));
    if (colon == std::string::npos || data.files.count(name) == 0 ||
        item.find(':', colon + 1) != std::string::npos)
      throw InputError("expected 'name: a, b' with a name from Data/Files, and semicolons between "
                       "the files, but found '" +
                       item + "'");
    if (!result.emplace(name, split_list(item.substr(colon + 1), ',')).second)
      throw InputError("the name '" + name + "' is given twice");
  }
  return result;
}

void declare(ParameterTable &table, ExactSolutionParameters &exact)
{
  using Solver = ExactSolutionParameters::Solver;
  declare(table, "Exact solution", exact.state, "",
          "The primitive variables in x, y, z and t, if they are known.");
  table.add_choice(
      {"Exact solution/Solver", "auto",
       "Without an expression: use a built-in solver if one applies, insist on one, or do not."},
      exact.solver,
      {{"auto", Solver::automatic}, {"built-in", Solver::built_in}, {"none", Solver::none}});
  table.add_text(
      {"Exact solution/Region", "",
       "A condition in x, y and z, such as `x > 0 & x < 1`. Errors count only where it holds."},
      exact.region);
}

void declare(ParameterTable &table, Scheme &scheme)
{
  table.add_choice({"Scheme/Evolution", "auto", "How point values are advanced."}, scheme.evolution,
                   evolutions);
  table.add_choice(
      {"Scheme/Order", "auto",
       "The order of accuracy. Orders 4 and 6 use flux splitting, and need a planar "
       "box of equal cells, which at order 4 may be refined; on other meshes the order is 3."},
      scheme.order, {{"auto", std::nullopt}, {"3", 3}, {"4", 4}, {"6", 6}});
  table.add_flag({"Scheme/Entropy fix", "true", "For fixpoint and runge-kutta."},
                 scheme.entropy_fix);
  table.add_number(
      {"Scheme/Alpha", "0.5", "For runge-kutta: the position of the stage, in (0, 1]."},
      scheme.alpha, Bound::above, 0.);
  table.add_choice({"Scheme/Limiter", "auto",
                    "For the 1D evolution operators; auto is none with the safeguard and power-law "
                    "without it."},
                   scheme.limiter, limiters);
  table.add_flag({"Scheme/Safeguard", "true",
                  "Keeps states admissible and free of oscillations. Without it, the published "
                  "scheme runs, with nothing added."},
                 scheme.safeguard);
  table.add(
      {"Scheme/CFL", "auto",
       "The time step is CFL L / (largest speed); L is the shortest edge over the dimension."},
      [&](const std::string &value) {
        scheme.cfl = canonical(value) == "auto" ? std::nullopt : std::optional(to_number(value));
      });
}

void declare(ParameterTable &table, RefinementParameters &refinement)
{
  table.add_integer({"Refinement/Levels", "0", "Adaptive levels above the initial mesh."},
                    refinement.levels, 0, 20);
  table.add_number({"Refinement/Tolerance", "0.002",
                    "A cell is refined if the second difference across it exceeds this share of "
                    "the range of a variable."},
                   refinement.tolerance, Bound::above, 0.);
  table.add_text({"Refinement/Variables", "",
                  "The conserved or primitive variables that are watched, such as `density, "
                  "velocity`. If left empty, all conserved ones."},
                 refinement.variables);
  table.add_text(
      {"Refinement/Minimum level", "",
       "Where to refine in any case: a level from 0 to Levels, in x, y, z and t, such as "
       "`if(x < 0.1, 2, 0)`. It wins over the Maximum level."},
      refinement.minimum_level);
  table.add_text({"Refinement/Maximum level", "",
                  "Where not to refine: the finest level that is allowed, in x, y, z and t."},
                 refinement.maximum_level);
  table.add_integer(
      {"Refinement/Maximum cells", "0",
       "The mesh never has more; the smoothest parts give way first. 0 sets no limit."},
      refinement.maximum_cells, 0, std::numeric_limits<int>::max());
}

void declare(ParameterTable &table, OutputParameters &output)
{
  table.add_text({"Output/Directory", "output", "Relative to the working directory."},
                 output.directory);
  table.add_number({"Output/Interval", "0",
                    "In simulated time, hit exactly. With 0, only the first and the last state "
                    "are written."},
                   output.interval, Bound::at_least, 0.);
  table.add_choice({"Output/Tables", "auto", "Whether to write the CSV files; auto does in 1D."},
                   output.tables, {{"auto", std::nullopt}, {"true", true}, {"false", false}});
  table.add_flag(
      {"Output/VTU", "true", "Whether to write the snapshots for ParaView, in either format."},
      output.vtu);
  table.add_choice({"Output/Format", "vtu",
                    "Of the snapshots. Open solution.pvd for vtu, and solution.xdmf for hdf5."},
                   output.format, {{"vtu", Format::vtu}, {"hdf5", Format::hdf5}});
  table.add_number(
      {"Output/Checkpoint interval", "0",
       "In simulated time, hit exactly. If it is positive, the last state is saved too."},
      output.checkpoint_interval, Bound::at_least, 0.);
  table.add_text({"Output/Probes", "",
                  "Positions whose states go into probes.csv, such as `0.5, 0.5; 0.7, 0.5`."},
                 output.probes);
  table.add_text({"Output/Integrals", "",
                  "Named formulas in x, y, z, t and the variables, whose integrals go into "
                  "history.csv, such as `kinetic: 0.5*density*velocity_x^2; left: density*(x<0)`."},
                 output.integrals);
  table.add_text({"Output/Forces", "",
                  "The ids or names of boundaries, such as `3, wing`. The force of the pressure on "
                  "each goes into history.csv."},
                 output.forces);
  table.add_text(
      {"Output/Fluxes", "",
       "Boundaries and named sections, such as `outlet; bridge: 10, 0, 10, 50`. What the "
       "scheme moves through each goes into history.csv, as `flux_depth_bridge`."},
      output.fluxes);
  table.add_number({"Output/Monitor interval", "0",
                    "Between the rows of these two files, in simulated time, hit exactly. With 0, "
                    "each step has a row."},
                   output.monitor_interval, Bound::at_least, 0.);
  table.add_text({"Output/Variables", "",
                  "Further columns for snapshots, tables and probes: built-in variables and named "
                  "formulas, such as `speed; hazard: depth*(speed + 0.5)`."},
                 output.variables);
  table.add_text({"Output/Maxima", "",
                  "Variables, such as `depth, speed`, whose largest value in each cell goes into "
                  "the snapshots and averages.csv, as `depth_max` with its `depth_max_time`."},
                 output.maxima);
  table.add_text({"Output/Arrival", "",
                  "A condition, such as `depth > 0.05`. The first time at which it holds in each "
                  "cell is written like a maximum, as `arrival_time`; -1 stands for never."},
                 output.arrival);
}
} // namespace

Parameters::Parameters()
{
  table.add_integer({"Dimension", "1", "1, 2 or 3."}, dimension, 1, 3);
  declare(table, equation);
  declare(table, mesh, scheme);
  declare(table, boundary);
  declare(table, data_files);
  declare(table, "Initial condition", initial_condition, "",
          "The primitive variables in x, y and z, separated by semicolons. If left empty, the "
          "Equilibrium, or else a jump at "
          "x = 0.5, which for euler is Sod's shock tube.");
  declare(table, exact_solution);
  declare(table, scheme);
  table.add_number({"Time/End time", "0.2", "Hit exactly. Every run starts at 0."}, end_time,
                   Bound::at_least, 0.);
  table.add_number(
      {"Time/Maximum step", "0",
       "No step is longer; 0 sets no limit. A shorter pulse in a source or in boundary "
       "data can be missed."},
      scheme.maximum_step, Bound::at_least, 0.);
  declare(table, refinement);
  declare(table, output);
}

void Parameters::load_data()
{
  const auto calendar = blaming("Data/Start date", [&] {
    return std::make_shared<Calendar>(data_files.start_date, data_files.is_day_first, warn);
  });
  auto columns =
      blaming("Data/Columns", [&] { return lists_by_file(data_files.columns, data_files); });
  auto missing = blaming("Data/Missing values",
                         [&] { return lists_by_file(data_files.missing_values, data_files); });
  blaming("Data/Files", [&] {
    for (const auto &[name, file] : data_files.files) {
      if (is_function(name))
        throw InputError("'" + name + "' is a built-in function; choose another name");
      data[name] = read_data_file(file, {columns[name], missing[name], calendar});
    }
  });
}

void Parameters::check_intervals() const
{
  constexpr double most_steps = 1e9;
  for (const auto &[path, interval] : {std::pair{"Time/Maximum step", scheme.maximum_step},
                                       {"Output/Interval", output.interval},
                                       {"Output/Checkpoint interval", output.checkpoint_interval},
                                       {"Output/Monitor interval", output.monitor_interval}})
    if (interval > 0. && end_time / most_steps > interval)
      throw InputError(text(interval, " is too short: the run would need more than ", most_steps,
                            " steps to reach the end time ", end_time),
                       path);
  if (constexpr double least = 1e-6; scheme.cfl > 0. && scheme.cfl < least)
    throw InputError(text(*scheme.cfl, " is too small: a wave would need more than ", 1. / least,
                          " steps to cross one cell"),
                     "Scheme/CFL");
}

Constants Parameters::constants() const
{
  Constants known;
  known.data = data;
  known = blaming("Initial condition/Function constants",
                  [&] { return to_constants(initial_condition.constants, known); });
  define_names_of_equations(table, dimension, known);
  return known;
}

void Parameters::check_general_mesh() const
{
  const std::string path = mesh.file.empty() ? "Mesh/Generator" : "Mesh/File";
  if (!mesh.file.empty() && !mesh.generator.empty())
    throw InputError("a mesh comes from a file or from a generator, not from both", path);
  if (dimension == 1)
    throw InputError("this is for 2D and 3D meshes; set Dimension = 2 or 3", path);
}

void Parameters::record(const Scheme &resolved)
{
  table.set("Scheme/Evolution", name_of(resolved.evolution, evolutions));
  table.set("Scheme/Order", std::to_string(*resolved.order));
  table.set("Scheme/Limiter", name_of(resolved.limiter, limiters));
  table.set("Scheme/CFL", exact_text(*resolved.cfl));
}
} // namespace ActiveFlux::internal

namespace ActiveFlux
{
void Scheme::declare_parameters(dealii::ParameterHandler &prm)
{
  Scheme defaults;
  internal::ParameterTable table;
  internal::declare(table, defaults);
  table.declare_on(prm);
}

void Scheme::parse_parameters(dealii::ParameterHandler &prm)
{
  internal::ParameterTable table;
  internal::declare(table, *this);
  table.read_from(prm);
}
} // namespace ActiveFlux
