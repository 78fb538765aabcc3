#pragma once

#include <active_flux/equations/given_fields.h>

#include <Sacado.hpp>

/// What Sacado derives from a flux, for equations that give nothing else.
namespace ActiveFlux::internal
{
template <class A, class B>
struct Evaluated
{
  using type = typename Sacado::Promote<A, B>::type;
};

/// Applies a function of `Values<m>` that returns `Values<k>` to each lane.
template <int k, int m, class Number, class Function>
Values<k, Number> lane_by_lane(const Values<m, Number> &x, const Function &f)
{
  std::array<std::array<double, n_lanes<Number>>, m> in;
  std::array<std::array<double, n_lanes<Number>>, k> out;
  unroll<m>([&](const int i) { in[i] = lanes(x[i]); });
  for (int lane = 0; lane < n_lanes<Number>; ++lane) {
    const Values<k> y = f(Values<m>::from([&](const int i) { return in[i][lane]; }));
    unroll<k>([&](const int i) { out[i][lane] = y[i]; });
  }
  return Values<k, Number>::from([&](const int i) { return load_at<Number>(out[i].data()); });
}

/// A system with bounds for its wave speeds.
///
/// The eigenvalues of the Jacobian are real, so none lies further from their mean than
/// \f$\sqrt{n - 1}\f$ standard deviations (Laguerre, Samuelson), and traces give both. The bounds
/// are exact for two equations; for the Euler equations they overstate the speed of sound by 15%
/// in 1D, 22% in 2D and 26% in 3D.
template <class Law>
struct WithSpeedBounds : Law
{
  static constexpr int n = Law::n_components;
  static constexpr bool has_eigenvectors = false;

  template <class Number>
  struct Waves : ConservedWaves
  {
    Values<n, Number> speeds;

    Values<n, Number> split(const Values<n, Number> &dq) const { return dq; }
    Values<n, Number> join(const Values<n, Number> &amplitudes) const { return amplitudes; }
  };

  /// It takes the given fields if the flux does.
  template <class Number, class... Fields>
  auto waves(const Values<n, Number> &w, const Values<Law::dimension, Number> &normal,
             const Fields &...fields) const
      -> std::enable_if_t<sizeof...(Fields) == (flux_takes_fields<Law> ? 1 : 0), Waves<Number>>
  {
    const auto arguments = concatenate(this->to_conserved(w), normal);
    Values<2, Number> bounds;
    if constexpr (flux_takes_fields<Law>)
      bounds = mean_and_radius(concatenate(arguments, fields...));
    else
      bounds = mean_and_radius(arguments);
    return {{}, acoustic_speeds<n>(bounds[0], bounds[1])};
  }

private:
  /// The arguments are the state, the normal and any fields.
  template <int m, class Number>
  [[gnu::noinline, gnu::flatten, gnu::pure]] Values<2, Number>
  mean_and_radius(const Values<m, Number> &arguments) const
  {
    using Dual = Sacado::Fad::SFad<double, n>;
    return lane_by_lane<2>(arguments, [&](const Values<m> &x) {
      FieldsOf<Law, Dual> fields;
      if constexpr (flux_takes_fields<Law>)
        fields = fields.from([&](const int k) { return x[n + Law::dimension + k]; });
      const auto q = Values<n, Dual>::from([&](const int c) { return Dual(n, c, x[c]); });
      const auto origin = Values<n, Dual>::from([&](const int c) { return Dual(x[c]); });
      const auto flux = law_at<Law>(*this, fields, origin).flux(q);
      std::array<Values<n>, n> jacobian = {};
      for (int d = 0; d < Law::dimension; ++d)
        for (int i = 0; i < n; ++i)
          jacobian[i] += x[n + d] * Values<n>::from([&](const int j) { return flux[d][i].dx(j); });
      double mean = 0.;
      for (int i = 0; i < n; ++i)
        mean += jacobian[i][i] / n;
      for (int i = 0; i < n; ++i)
        jacobian[i][i] -= mean;
      double variance = 0.;
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
          variance += jacobian[i][j] * jacobian[j][i] / n;
      return Values<2>{mean, std::sqrt((n - 1) * std::abs(variance))};
    });
  }
};

template <class Law, class = void>
constexpr bool has_waves = false;

template <class Law>
constexpr bool has_waves<Law, std::void_t<decltype(std::declval<Law>().waves(
                                  Values<Law::n_components>(), Values<Law::dimension>()))>> = true;

/// The equation, with what it lacks.
template <class Law>
auto completed(const Law &law)
{
  if constexpr (has_waves<Law> || waves_take_fields<Law>)
    return law;
  else
    return WithSpeedBounds<Law>{law};
}

} // namespace ActiveFlux::internal
