#pragma once

#include <active_flux/equations/conservation_law.h>

#include <variant>

namespace dealii
{
class ParameterHandler;
} // namespace dealii

namespace ActiveFlux::internal
{
/// An equation that a user has made known to parameter files.
struct RegisteredLaw
{
  template <int dim>
  using Maker =
      std::function<std::shared_ptr<const ConservationLaw<dim>>(dealii::ParameterHandler &)>;

  std::string name;
  std::function<void(dealii::ParameterHandler &)> declare_parameters;
  std::variant<Maker<1>, Maker<2>, Maker<3>> make;

  int dimension() const { return 1 + static_cast<int>(make.index()); }
};

/// It is defined in the library, so that there is only one.
std::vector<RegisteredLaw> &registry();
} // namespace ActiveFlux::internal
