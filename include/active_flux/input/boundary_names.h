#pragma once

#include <active_flux/input/gmsh_file.h>
#include <active_flux/input/parameters.h>

namespace ActiveFlux::internal
{
/// The names of the physical curves, or in 3D surfaces, which parameters may use in place of ids.
class BoundaryNames
{
public:
  /// Reads the file, unless no parameter could hold a name.
  explicit BoundaryNames(const Parameters &parameters);

  /// The kinds that `Boundary/Conditions` gives, all by id.
  std::map<unsigned int, BoundaryKind> conditions(const BoundaryParameters &boundary);

  /// Throws an InputError unless a name is that of one boundary.
  unsigned int id_of(const std::string &name);

  /// Adds the names that some formulas use to their constants, which take precedence.
  Constants constants_for(const std::string &formulas, Constants constants);

  /// The groups that these two functions have met.
  std::vector<PhysicalName> used;

private:
  /// The id of the boundary whose name passes a test, if there is one.
  std::optional<unsigned int> use(const std::function<bool(const std::string &)> &matches);

  std::vector<PhysicalName> groups;
};

/// Whether formulas use a name as a variable or a constant.
bool mentions(const std::string &formulas, const std::string &name);
} // namespace ActiveFlux::internal
