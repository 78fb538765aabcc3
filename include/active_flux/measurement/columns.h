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

  /// One for each of the `components`, and then zeros.
  using Row = std::array<double, std::size_t{2} * max_components>;
  Row values(const Components &conserved) const;

  /// The same without the zeros.
  void write(const Components &conserved, double *row) const;

  /// What a formula in the state knows: the time, the position and the `components`.
  std::vector<std::string> formula_variables() const;

  using Arguments = std::array<double, 1 + dim + std::tuple_size_v<Row>>;
  Arguments formula_arguments(double time, const Position<dim> &x,
                              const Components &conserved) const;

  std::vector<Component> components;

private:
  const ConservationLaw<dim> &law;
  std::vector<int> derived;
};
} // namespace ActiveFlux::internal
