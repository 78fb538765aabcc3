#pragma once

#include <active_flux/numerics/wave_limiter.h>

namespace ActiveFlux::internal
{
/// The changes of the primitive variables about a conserved state. They stand in for the waves at a
/// point that has no normal.
template <class Law, class State>
class PrimitiveBasis
{
  using Direction = Values<Law::dimension, typename State::value_type>;

public:
  PrimitiveBasis(const Law &law, const State &q) : basis(law, q, Direction::unit(0)) {}

  State split(const State &dq) const { return basis.waves.primitive_change(dq); }
  State join(const State &dw) const { return basis.waves.conserved_change(dw); }

private:
  WaveBasis<Law, State, Direction> basis;
};

/// The bounds that the cells around a point set to its value, for each variable of a basis: the
/// range of their averages, and beyond it what a smooth extremum needs.
template <class Basis, class State>
class PointBounds
{
  using Number = typename State::value_type;

public:
  /// `mean` is that of the averages.
  PointBounds(const Basis &basis, const State &mean) : basis(basis), mean(mean) {}

  /// The `curvature` of a cell is \f$h^2 \Delta q\f$.
  void add(const State &average, const State &curvature)
  {
    averages.include(basis.split(average - mean));
    add_curvature(curvature);
  }

  /// An extremum gets only as much room as all curvatures agree on.
  void add_curvature(const State &curvature) { curvatures.include(basis.split(curvature)); }

  /// Variable `k` is limited in the lanes `applies(k)`.
  template <class Applies>
  Limited<State> limit(const State &point, const Applies &applies) const
  {
    const State wanted = basis.split(point - mean);
    Mask<Number> was_changed(false);
    const State limited = State::from([&](const int k) {
      const Number extremum =
          -tuning::extremum_allowance * common_curvature(curvatures.lower[k], curvatures.upper[k]);
      const Number bounded =
          min(max(wanted[k], min(averages.lower[k], extremum)), max(averages.upper[k], extremum));
      const Number allowed = select(applies(k), bounded, wanted[k]);
      was_changed = was_changed || !(abs(allowed - wanted[k]) <= Number(0.));
      return select(is_finite(wanted[k]), allowed, Number(0.));
    });
    return {select(was_changed, mean + basis.join(limited), point), was_changed};
  }

private:
  struct Ranges
  {
    State lower = State::all_equal(Number(infinity));
    State upper = State::all_equal(Number(-infinity));

    void include(const State &x)
    {
      lower = State::from([&](const int k) { return min(lower[k], x[k]); });
      upper = State::from([&](const int k) { return max(upper[k], x[k]); });
    }
  };

  const Basis &basis;
  State mean;
  Ranges averages, curvatures;
};
} // namespace ActiveFlux::internal
