#include <active_flux/physics/gas/module.h>

namespace ActiveFlux::internal
{
std::function<double(const Components &)> fluid_speed(const Variables &conserved, const int dim)
{
  return [length = components_of(conserved, dim)[1].length](const Components &q) {
    double square = 0.;
    for (int d = 0; d < length && q[0] > 0.; ++d)
      square += (q[1 + d] / q[0]) * (q[1 + d] / q[0]);
    return std::sqrt(square);
  };
}

void check_gas_variables(const Variables &variables, const int dim, const int energy_component)
{
  const std::vector<Component> components = components_of(variables, dim);
  if (first_vector_component(variables) != 1)
    throw InputError("the conserved variables of a GasEquation must start with the density and the "
                     "momentum, which is a vector");
  const int after_momentum = 1 + components[1].length;
  const bool has_scalar = after_momentum < static_cast<int>(components.size()) &&
                          components[after_momentum].direction < 0;
  if (energy_component != 0 && (energy_component != after_momentum || !has_scalar))
    throw InputError(text("the energy of a GasEquation must follow its momentum; declare `static "
                          "constexpr int energy_component = ",
                          has_scalar ? after_momentum : 0, '`'));
}
} // namespace ActiveFlux::internal
