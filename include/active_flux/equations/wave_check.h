#pragma once

#include <active_flux/equations/given_fields.h>

namespace ActiveFlux::internal
{
/// The Jacobian of a system along a normal, and what its `waves` claim, at a primitive state.
struct WaveSample
{
  Components normal;
  Components sizes; ///< Of the conserved components.
  Components speeds;

  /// For each wave: its eigenvector in conserved variables, the Jacobian times that vector, and the
  /// amplitudes into which that vector is split again.
  std::vector<Components> vectors, images, amplitudes;
};

/// The first thing that is wrong in a sample, or nothing.
std::string fault_in(const WaveSample &sample);

/// The derivative of a function of the state in a direction, by central differences. The `sizes`
/// of the components set the step.
Components directional_derivative(const std::function<Components(const Components &)> &f,
                                  const Components &q, const Components &direction,
                                  const Components &sizes);

/// The axes and one oblique direction, in both senses.
std::vector<Components> normals_to_check(int dim);

/// Compares the eigenvectors of a law with the Jacobian of its flux and its non-conservative
/// product. It takes differences, since a law with `waves` need not work on Sacado's numbers.
template <class Law>
[[gnu::cold]] std::string fault_in_waves(Law equation, const Components &primitive)
{
  constexpr int n = Law::n_components;
  using State = Values<n>;
  const State w = to_values<n>(primitive);
  const State q = equation.to_conserved(w);
  for (const Components &list : normals_to_check(Law::dimension)) {
    const auto normal = to_values<Law::dimension>(list);
    const auto speed = [&] {
      return largest_entry(magnitudes(typical_law(equation).waves(w, normal).speeds));
    };
    if constexpr (takes_largest_speed<Law>)
      equation.set_largest_speed(2. * speed());
    const auto &law = law_at(equation, typical_fields<Law>(), q);
    const auto flux = [&](const Components &x) {
      return to_components(along(law.flux(to_values<n>(x)), normal));
    };
    const auto waves = law.waves(w, normal);
    const State sizes =
        magnitudes(q) + quotient_or(1., speed(), 0.) * magnitudes(along(law.flux(q), normal));
    WaveSample sample = {list, to_components(sizes), to_components(waves.speeds), {}, {}, {}};
    for (int k = 0; k < n; ++k) {
      const State vector = waves.conserved_change(waves.join(State::unit(k)));
      sample.vectors.push_back(to_components(vector));
      sample.images.push_back(
          directional_derivative(flux, to_components(q), sample.vectors[k], sample.sizes));
      sample.amplitudes.push_back(to_components(waves.split(waves.primitive_change(vector))));
    }
    if (std::string fault = fault_in(sample); !fault.empty())
      return fault;
  }
  return {};
}
} // namespace ActiveFlux::internal
