#pragma once

#include <active_flux/diffusion/terms.h>
#include <active_flux/equations/formula.h>

#include <optional>

namespace ActiveFlux::internal
{
/// The viscous terms of the Navier-Stokes equations for an ideal gas, with Stokes's hypothesis:
///
///     stress = mu (grad v + grad v^T - 2/3 div v I),   heat flux = -mu gamma / Pr grad e.
///
/// The variables are the viscosity mu, the velocity v, and the internal energy per mass e.
template <int dim>
struct NewtonianGas : GasTerms<dim, dim + 2, dim + 1>
{
  static constexpr bool has_hoop_stress = true;

  template <class Number>
  using State = Values<dim + 2, Number>;

  double viscosity; ///< Unless the formula gives it.
  std::optional<Formula> of_temperature;
  double heat_capacity; ///< The internal energy per mass over the temperature.
  double conduction;    ///< gamma / Pr.

  template <class Number>
  State<Number> variables(const State<Number> &q) const
  {
    const Number volume = one_over(q[0]);
    const auto v = volume * q.template part<dim>(1);
    const Number e = multiply_add(-0.5, dot(v, v), volume * q[dim + 1]);
    if (!of_temperature)
      return concatenate(Number(viscosity), v, e);
    // The parabolas may dip below zero beside a shock, and so may the iterates of a solver.
    const auto temperature = lanes(abs(e) * (1. / heat_capacity));
    return concatenate(of_temperature->value<Number>(temperature.data(), n_lanes<Number>), v, e);
  }

  template <class Number>
  std::array<State<Number>, dim> flux(const State<Number> &w,
                                      const std::array<State<Number>, dim> &gradient) const
  {
    const Number isotropic = (-2. / 3.) * divergence(gradient);
    std::array<State<Number>, dim> result;
    unroll<dim>([&](const int d) {
      const auto stress = w[0] * Values<dim, Number>::from([&](const int i) {
                            const Number strain = gradient[std::min(d, i)][1 + std::max(d, i)] +
                                                  gradient[std::max(d, i)][1 + std::min(d, i)];
                            return i == d ? strain + isotropic : strain;
                          });
      result[d] = concatenate(Number(0.), stress,
                              multiply_add(conduction * w[0], gradient[d][dim + 1],
                                           dot(stress, w.template part<dim>(1))));
    });
    return result;
  }

  /// A ring that moves outward is stretched at the rate v / r along each of its m directions.
  template <class Number>
  Number add_hoop_strain(const State<Number> &w, const std::array<State<Number>, dim> &gradient,
                         const Number &inverse_radius, const int m,
                         std::array<State<Number>, dim> &flux) const
  {
    const Number strain = w[1] * inverse_radius;
    const Number isotropic = (-2. / 3. * m) * w[0] * strain;
    unroll<dim>([&](const int d) {
      flux[d][1 + d] += isotropic;
      flux[d][dim + 1] += isotropic * w[1 + d];
    });
    const Number hoop_stress = w[0] * (2. * strain - (2. / 3.) * divergence(gradient)) + isotropic;
    return (-1. * m) * inverse_radius * hoop_stress;
  }

  /// The stress takes at most twice the energy that the Laplacian of the velocity does.
  template <class Number>
  Number conductance(const State<Number> &w) const
  {
    return std::max(dim == 1 ? 4. / 3. : 2., conduction) * w[0];
  }

private:
  template <class Number>
  static Number divergence(const std::array<State<Number>, dim> &gradient)
  {
    Number sum = gradient[0][1];
    unroll<dim - 1>([&](const int d) { sum += gradient[d + 1][d + 2]; });
    return sum;
  }
};
} // namespace ActiveFlux::internal
