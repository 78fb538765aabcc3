#pragma once

#include <set>
#include <string>
#include <vector>

namespace ActiveFlux
{
/// A named scalar or vector in the state of an equation.
struct Variable
{
  enum Kind
  {
    scalar,   ///< One component of any sign.
    positive, ///< One component; a value that is not positive is named in error messages.
    vector,   ///< One component for each direction of the mesh.
    vector_3d ///< Three components, also on a 1D or a 2D mesh.
  };

  /// What the mirror image of the variable is, beyond a wall.
  enum Reflection
  {
    /// A scalar stays as it is. A vector reverses its normal component, as a velocity does.
    even,

    /// The negative of that. A scalar changes its sign. A vector keeps its normal component and
    /// reverses the others, as a vorticity does.
    odd
  };

  std::string name;
  Kind kind = scalar;
  Reflection reflection = even;
};

/// The variables of a state, in the order of its components.
using Variables = std::vector<Variable>;

namespace internal
{
/// One component of a variable.
struct Component
{
  std::string name; ///< With `_x`, `_y` or `_z` appended for a vector.
  Variable variable;
  int direction;  ///< Negative unless the variable is a vector.
  int length = 1; ///< The number of components that the variable has.
};

std::vector<Component> components_of(const Variables &variables, int dim);

/// The names that a new variable cannot have: those of the variables of an equation and of their
/// components, of the time and the coordinates, and of the fixed columns of the output.
std::set<std::string> reserved_names(const Variables &conserved, const Variables &primitive,
                                     int dim);

/// Where the first vector starts in a state; negative if there is none.
int first_vector_component(const Variables &variables);

/// Whether component `c` of a state belongs to a vector.
bool is_vector_component(const Variables &variables, int dim, int c);

/// Throws an InputError unless the variables have `n_components` components in `dim` dimensions.
/// `function` is the name of the member of the equation that has returned them.
void check_variables(const std::string &function, const Variables &variables, int dim,
                     int n_components);
} // namespace internal
} // namespace ActiveFlux
