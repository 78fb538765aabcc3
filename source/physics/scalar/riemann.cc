#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/scalar/riemann.h>

#include <vector>

namespace ActiveFlux::internal
{
// Osher's formula: between ascending data, the value at xi = x / t minimises f(q) - xi q; between
// descending data it maximises it.
RiemannSolver scalar_riemann_solver(const ScalarFlux &flux)
{
  return [flux](const Components &left_state, const Components &right_state) {
    const double left = left_state[0];
    const double right = right_state[0];
    constexpr int n = 256;
    std::vector<double> values(n + 1);
    std::vector<double> speeds(n + 1);
    for (int i = 0; i <= n; ++i) {
      values[i] = i == n ? right : left + (right - left) * i / n;
      speeds[i] = flux.speed(values[i]);
    }

    const auto at = [=](const double xi) {
      const auto cost = [&](const double q) { return (right - left) * (flux.f(q) - xi * q); };
      double best = cost(left) <= cost(right) ? left : right;
      for (int i = 0; i < n; ++i)
        if (speeds[i] < xi && xi <= speeds[i + 1]) {
          const auto miss = [&](const double q) { return flux.speed(q) - xi; };
          const double q = root_between(miss, values[i], values[i + 1]);
          if (std::isnan(cost(q)))
            return Components{cost(q)};
          best = cost(q) < cost(best) ? q : best;
        }
      return Components{best};
    };

    // The outermost waves follow the extreme chords from the two ends.
    double slowest = speeds[0];
    double fastest = speeds[n];
    const auto chord = [&](const double a, const double b) {
      return a == b ? flux.speed(a) : (flux.f(b) - flux.f(a)) / (b - a);
    };
    for (const double q : values) {
      slowest = std::min(slowest, chord(left, q));
      fastest = std::max(fastest, chord(q, right));
    }
    return RiemannFan{slowest, fastest, at};
  };
}
} // namespace ActiveFlux::internal
