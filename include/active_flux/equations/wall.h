#pragma once

#include <active_flux/base/values.h>
#include <active_flux/equations/conservation_law.h>

namespace ActiveFlux::internal
{
/// How a flat wall mirrors the states of a law.
template <int dim>
class Mirror
{
public:
  /// Throws an InputError if the law is not symmetric under any reflection in the wall.
  Mirror(const ConservationLaw<dim> &law, const Values<dim> &normal);

  /// Multiplies the part of a state that equals its mirror image by `even`, and the rest by `odd`.
  /// The components of the state lie `stride` apart.
  void weigh(double *q, const std::ptrdiff_t stride, const double even, const double odd) const
  {
    for (int c = 0; c < n_components;) {
      const double kept = is_odd[c] ? odd : even;
      if (starts_vector[c]) {
        const double reversed = is_odd[c] ? even : odd;
        const auto vector = Values<dim>::from([&](const int d) { return q[(c + d) * stride]; });
        const double normal_part = dot(normal, vector);
        for (int d = 0; d < dim; ++d)
          q[c++ * stride] = kept * vector[d] + (reversed - kept) * normal_part * normal[d];
      } else {
        // The components of a vector that point out of the mesh lie along the wall.
        q[c++ * stride] *= kept;
      }
    }
  }

  /// The mirror of the same law in another plane.
  Mirror turned(const Values<dim> &other_normal) const
  {
    Mirror result = *this;
    result.normal = other_normal;
    return result;
  }

  Components image(Components q) const { return weigh(q.begin(), 1, 1., -1.), q; }

private:
  Values<dim> normal;
  int n_components;
  std::array<bool, max_components> starts_vector = {}, is_odd = {};
};
} // namespace ActiveFlux::internal
