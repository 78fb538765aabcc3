// The solvers follow chapter 4 of Toro, "Riemann Solvers and Numerical Methods for Fluid
// Dynamics". They share no code with the equation classes, so that each checks the other.

#include <active_flux/base/exceptions.h>
#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/gas/riemann.h>
#include <active_flux/physics/gas/wave_curves.h>

#include <utility>

namespace ActiveFlux::internal
{
namespace
{
struct PSystemSide
{
  double gamma, rho, v;
  double pressure = std::pow(rho, gamma);

  double density(const double p) const { return std::pow(p, 1. / gamma); }
  double sound_speed(const double r) const { return std::sqrt(gamma * std::pow(r, gamma - 1.)); }
  double speed(const double p) const { return -sound_speed(density(p)); }

  double expansion(const double r) const
  {
    return 2. / (gamma + 1.) * (r * sound_speed(r) - rho * sound_speed(rho));
  }

  double slowdown(const double p) const
  {
    return p > pressure ? std::sqrt((p - pressure) * std::abs(density(p) - rho))
                        : expansion(density(p));
  }

  double shock_speed(const double p) const
  {
    return density(p) > (1. + 1e-8) * rho ? -slowdown(p) / (density(p) - rho) : speed(p);
  }

  Components fan(const double xi) const
  {
    const double r = std::pow(xi * xi / gamma, 1. / (gamma - 1.));
    return {r, v - expansion(r), 0.};
  }
};

/// The pressure between the two waves; zero if they leave a vacuum.
template <class Side>
double middle_pressure(const Side &left, const Side &right)
{
  if (left.rho == 0. || right.rho == 0.)
    return 0.;
  const double unit = std::max(left.pressure, right.pressure);
  const auto gap = [&](const double log_p) {
    const double p = unit * std::exp(log_p);
    return left.v - left.slowdown(p) + right.v - right.slowdown(p);
  };
  const double lowest = std::log(1e-290) - std::min(0., std::log(unit));
  // Boundaries solve many of these problems, and a narrow bracket halves the iterations.
  const bool is_above = gap(0.) > 0.;
  double near = 0.;
  double far = is_above ? 1. : -1.;
  while (lowest < far && far < 100. && (gap(far) > 0.) == is_above)
    near = std::exchange(far, std::clamp(4. * far, lowest, 100.));
  return far <= lowest && gap(lowest) <= 0. ? 0. : unit * std::exp(root_between(gap, near, far));
}

/// `side_of` maps a primitive state to its side. The middle state is split at `divide`, given the
/// velocities on its left and right.
template <class SideOf, class Divide>
RiemannSolver make_solver(const SideOf &side_of, const Divide &divide)
{
  return [=](const Components &left_state, Components right_state) {
    right_state[1] = -right_state[1];
    const auto left = side_of(left_state);
    const auto right = side_of(right_state);
    const double p = middle_pressure(left, right);

    // A dry side has no wave: the other one reaches to its own edge.
    const double from_left = left.v - left.slowdown(p);
    const double from_right = right.slowdown(p) - right.v;
    const double middle = left.rho == 0.    ? from_right
                          : right.rho == 0. ? from_left
                                            : divide(p, from_left, from_right);
    const auto at = [=, n = left_state.size()](const double xi) {
      Components w = xi < middle ? state_in_wave(left, p, xi) : state_in_wave(right, p, -xi);
      w[1] = xi < middle ? w[1] : -w[1];
      w.resize(n);
      return w;
    };
    return RiemannFan{left.rho == 0. ? middle : head_speed(left, p),
                      right.rho == 0. ? middle : -head_speed(right, p), at};
  };
}

double contact(double /*pressure*/, const double from_left, const double from_right)
{
  return 0.5 * (from_left + from_right);
}
} // namespace

RiemannSolver euler_riemann_solver(const double gamma)
{
  return make_solver(
      [=](const Components &w) {
        return IdealGas{{gamma, w[0], w[1], w[2]}};
      },
      &contact);
}

RiemannSolver isentropic_riemann_solver(const double gamma, const double K)
{
  const auto side_of = [=](const Components &w) {
    return IsentropicGas{{gamma, w[0], w[1], K * std::pow(w[0], gamma)}};
  };
  return make_solver(side_of, &contact);
}

RiemannSolver p_system_riemann_solver(const double gamma)
{
  const auto divide = [](const double pressure, double /*from_left*/, double /*from_right*/) {
    if (pressure == 0.)
      throw InputError("this Riemann problem of the p-system has no solution of positive density");
    return 0.;
  };
  return make_solver([=](const Components &w) { return PSystemSide{gamma, w[0], w[1]}; }, divide);
}

} // namespace ActiveFlux::internal
