#pragma once

#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/parameter_table.h>
#include <active_flux/operators/scheme.h>
#include <active_flux/output/options.h>

namespace ActiveFlux::internal
{
/// A state given by formulas for the primitive variables.
struct FunctionParameters
{
  std::string constants, expression;
};

/// `find_law` reads the rest of this subsection from the table.
struct EquationParameters
{
  std::string name;
  std::vector<std::filesystem::path> libraries;

  /// The parameters that registered equations have declared, by the names of those.
  std::map<std::string, std::shared_ptr<dealii::ParameterHandler>> registered;
};

struct MeshParameters
{
  std::vector<double> lower_corner, upper_corner, cells;
  int global_refinements;
  std::string boundary_ids, mask;
  std::vector<std::filesystem::path> file; ///< None or one.
  std::string generator, generator_arguments;
  Geometry geometry;

  bool is_box() const { return file.empty() && generator.empty(); }
};

struct RefinementParameters
{
  int levels;
  double tolerance;
  std::string variables, minimum_level, maximum_level;
  int maximum_cells;
};

struct BoundaryParameters
{
  BoundaryKind default_kind;
  std::map<unsigned int, BoundaryKind> conditions;
  std::vector<std::pair<std::string, BoundaryKind>> named_conditions;
  FunctionParameters state;
  std::string sponge, discharge, wall_velocity, wall_temperature;
};

struct DataParameters
{
  std::map<std::string, std::filesystem::path> files;
  std::string columns, missing_values, start_date;
  std::optional<bool> is_day_first;
};

struct ExactSolutionParameters
{
  enum class Solver
  {
    automatic,
    built_in,
    none
  };

  FunctionParameters state;
  Solver solver;
  std::string region;
};

struct OutputParameters
{
  std::string directory;
  double interval, checkpoint_interval;
  std::optional<bool> tables;
  bool vtu;
  Format format;
  std::string probes, integrals, forces, fluxes, variables, maxima, arrival;
  double monitor_interval;
};

/// All that a parameter file says.
class Parameters
{
public:
  Parameters();
  Parameters(const Parameters &) = delete;
  Parameters &operator=(const Parameters &) = delete;
  ~Parameters() = default;

  /// Replaces the automatic choices by those that were made.
  void record(const Scheme &resolved);

  bool allows_fast_path() const { return scheme.fast_path && mesh.geometry == Geometry::planar; }

  /// Reads the `data_files` into `data`.
  void load_data();

  /// The names for numbers and data that all expressions know.
  Constants constants() const;

  /// Throws an InputError if an interval or the maximum step asks for an absurd number of steps.
  void check_intervals() const;

  /// Throws an InputError unless the mesh that replaces the box has one source, and is not 1D.
  void check_general_mesh() const;

  int dimension = 1;
  EquationParameters equation = {};
  MeshParameters mesh = {};
  BoundaryParameters boundary = {};
  DataParameters data_files;
  decltype(Constants::data) data;
  FunctionParameters initial_condition;
  ExactSolutionParameters exact_solution = {};
  Scheme scheme;
  double end_time = 0.;
  RefinementParameters refinement = {};
  OutputParameters output = {};

  ParameterTable table;
};

/// A list with one number for each direction; a single number stands for all of them.
template <int dim>
Position<dim> per_direction(const std::vector<double> &list, const std::string &path)
{
  if (list.size() != 1 && list.size() != dim)
    throw InputError(
        text("expected ", dim == 1 ? "1 number" : text("1 or ", dim, " numbers"), " in ", dim,
             "D, but found ", list.size(),
             list.empty() ? "" : " (a decimal comma? Numbers take a point, as in 0.5)"),
        path);
  Position<dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = list[d % list.size()];
  return result;
}
} // namespace ActiveFlux::internal
