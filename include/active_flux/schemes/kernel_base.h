#pragma once

#include <active_flux/numerics/prescribed_state.h>
#include <active_flux/numerics/quickest.h>
#include <active_flux/numerics/speeds.h>
#include <active_flux/schemes/kernel.h>
#include <active_flux/schemes/scheme.h>

namespace ActiveFlux::internal
{
template <int n, class Container>
Values<n> to_values(const Container &q)
{
  return Values<n>::from([&](const int c) { return q[c]; });
}

template <int n>
Components to_components(const Values<n> &q)
{
  return {q.entries, q.entries + n};
}

/// The parts of a kernel that are the same for every scheme.
template <class Law, class Number>
class KernelBase : public Kernel<Law::dimension>
{
public:
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  using State = Values<n, Number>;

  KernelBase(Law law, const Scheme &scheme) : law(std::move(law)), scheme(scheme) {}

  ACTIVE_FLUX_KERNEL Survey survey(const StateRun &run, const Speeds speeds) const override
  {
    Number speed(0.);
    Number lower(infinity);
    Number upper(-infinity);
    Mask<Number> sound(true);
    const auto look = [&](const double *data, const std::size_t stride) {
      const State q = State::from([&](const int c) { return load_at<Number>(data + c * stride); });
      sound = sound && is_finite_and_admissible(law, q);
      if (speeds == Speeds::along_axes)
        speed = max(speed, max_speed_along_axes(law, q));
      else if (speeds == Speeds::in_any_direction)
        speed = max(speed, internal::max_speed(law, q));
      if constexpr (Law::is_scalar_law) {
        lower = min(lower, q[0]);
        upper = max(upper, q[0]);
      }
    };

    constexpr int width = n_lanes<Number>;
    if (run.length >= width) {
      for (int i = 0; i < run.length; i += width)
        look(run.data + std::min(i, run.length - width), run.stride);
    } else {
      std::array<double, std::size_t{n} * width> padded;
      for (int i = 0; i < n * width; ++i)
        padded[i] = run.data[i / width * run.stride + i % width % run.length];
      look(padded.data(), width);
    }
    return {largest_lane(speed), {-largest_lane(-lower), largest_lane(upper)}, all(sound)};
  }

  double max_speed(const Range &range, const Speeds speeds) const override
  {
    // The speed of a law that is not convex peaks inside the range.
    constexpr int n_samples = 64;
    std::array<double, n_samples> values;
    for (int i = 0; i < n_samples; ++i)
      values[i] = range.lower + (range.upper - range.lower) * (i * (1. / (n_samples - 1)));
    return survey({values.data(), 0, n_samples}, speeds).max_speed;
  }

  Components impose(const Components &evolved, const Components &prescribed,
                    const Position<dim> &normal, const Limits &limits) const override
  {
    return to_components(combine_at_boundary(AdmissibleSet<Law>{law, limits}, to_values<n>(evolved),
                                             to_values<n>(prescribed), to_values<dim>(normal)));
  }

protected:
  /// Applies the prescribed states to the point values that an evolution operator has found for
  /// the middle and the end of the step.
  void impose(const PrescribedPoint<dim> &point, double *half, double *full,
              const Limits &limits) const
  {
    for (const auto &[array, prescribed] : {std::pair{half, &point.half}, {full, &point.full}}) {
      const StateArray<dim, Values<n>> values{array};
      const Components evolved = to_components(values[point.offset]);
      values.set(point.offset, to_values<n>(impose(evolved, *prescribed, point.normal, limits)));
    }
  }

  Ties ties() const { return scheme.safeguard ? Ties::mean : Ties::first; }

  Law law;
  Scheme scheme;
};
} // namespace ActiveFlux::internal
