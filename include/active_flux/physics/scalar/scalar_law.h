#pragma once

#include <active_flux/equations/equation.h>

namespace ActiveFlux
{
/// The scalar law \f$q_t + \nabla \cdot f(q) = 0\f$. `Function` has the member
/// `flux(q, direction)`. It may have its derivative `speed(q, direction)`, and `source(q, x, t)`.
template <int dim, class Function>
struct ScalarLaw : Equation<dim, 1>
{
  template <class Number>
  using State = Values<1, Number>;

  static constexpr bool is_scalar_law = true;
  static constexpr std::array<WaveKind, 1> wave_kinds = {WaveKind::other};

  Function function;

  explicit ScalarLaw(Function function = {}) : function(std::move(function)) {}

  static Variables conserved_variables() { return {{"q"}}; }
  static Variables primitive_variables() { return conserved_variables(); }

  template <class Number>
  std::array<State<Number>, dim> flux(const State<Number> &q) const
  {
    std::array<State<Number>, dim> f;
    for (int d = 0; d < dim; ++d)
      f[d] = {Number(function.flux(q[0], d))};
    return f;
  }

  template <class Number, class F = Function>
  auto source(const State<Number> &q, const Values<dim, Number> &x, const double t) const
      -> decltype(void(std::declval<const F &>().source(q[0], x, t)), State<Number>())
  {
    return {Number(function.source(q[0], x, t))};
  }

  /// The velocity of the characteristics.
  template <class Number>
  Values<dim, Number> velocity(const State<Number> &q) const
  {
    return Values<dim, Number>::from([&](const int d) { return function.speed(q[0], d); });
  }

  template <class Number>
  struct Waves : ConservedWaves
  {
    State<Number> speeds;

    State<Number> split(const State<Number> &dw) const { return dw; }
    State<Number> join(const State<Number> &amplitudes) const { return amplitudes; }
  };

  template <class Number>
  Waves<Number> waves(const State<Number> &q, const Values<dim, Number> &normal) const
  {
    return {{}, {dot(velocity(q), normal)}};
  }

  template <class Number>
  State<Number> to_characteristic(const State<Number> &q) const
  {
    return q;
  }

  template <class Number>
  State<Number> from_characteristic(const State<Number> &q) const
  {
    return q;
  }
};
} // namespace ActiveFlux
