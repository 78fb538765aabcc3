#pragma once

#include <active_flux/base/components.h>

#include <string>
#include <vector>

namespace ActiveFlux
{
/// How a Solver adapts its mesh by itself. The members are the parameters of the subsection
/// `Refinement`; see doc/refinement.md.
template <int dim>
struct Adaptivity
{
  /// A level as a function of the position and the time. It is rounded.
  struct Rule
  {
    std::function<double(const Position<dim> &, double)> level = {};
    bool is_steady = false; ///< A promise that it does not depend on the time.
  };

  /// The most levels above the coarsest cells that the mesh has now.
  int levels = 0;

  double tolerance = 2e-3;
  std::vector<std::string> variables = {};
  std::size_t maximum_cells = 0;
  Rule minimum_level = {}, maximum_level = {};

  /// The end of the whole run. It bounds how far ahead the mesh is refined for boundary data and
  /// sources while the fluid is at rest. With zero, the end time of each `advance` serves.
  double end_time = 0.;
};
} // namespace ActiveFlux
