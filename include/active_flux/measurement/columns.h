#pragma once

#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// What output shows of a state: the conserved variables, then the other primitive ones.
template <int dim>
class Columns
{
public:
  explicit Columns(const ConservationLaw<dim> &law);

  /// Writes one number for each of the `components`.
  void write(const Components &conserved, double *row) const;

  /// What a formula in the state knows: the time, the position and the `components`.
  std::vector<std::string> formula_variables() const;

  static constexpr std::size_t most_arguments = 1 + dim + 2 * max_components;
  using Arguments = std::array<double, most_arguments>;
  Arguments formula_arguments(double time, const Position<dim> &x,
                              const Components &conserved) const;

  std::vector<Component> components;

private:
  const ConservationLaw<dim> &law;
  std::vector<int> derived;
};
} // namespace ActiveFlux::internal
