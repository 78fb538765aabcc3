#pragma once

#include <active_flux/schemes/conservation_law.h>

namespace ActiveFlux::internal
{
template <int dim>
using Registry = std::vector<std::pair<std::string, std::shared_ptr<const ConservationLaw<dim>>>>;

/// The equations that users have added. It is defined in the library, so that there is only one.
template <int dim>
Registry<dim> &registry();

template <int dim>
bool register_law(const std::string &name, std::shared_ptr<const ConservationLaw<dim>> law)
{
  registry<dim>().emplace_back(name, std::move(law));
  return true;
}
} // namespace ActiveFlux::internal
