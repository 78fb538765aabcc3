#include <active_flux/base/exceptions.h>
#include <active_flux/physics/scalar/flux_domain.h>
#include <active_flux/physics/scalar/tuning.h>

namespace ActiveFlux::internal
{
namespace
{
constexpr int n_parts = tuning::speed_samples;

double part_of_the_way(const double from, const double to, const int i)
{
  return i == n_parts ? to : from + (to - from) * i / n_parts;
}

/// It is infinite if an entry is a NaN.
double largest_magnitude(const FluxContinuation::PerDirection &x)
{
  double largest = 0.;
  for (const double entry : x)
    largest = std::isnan(entry) ? infinity : std::max(largest, std::abs(entry));
  return largest;
}

FluxContinuation::PerDirection difference_quotient(const FluxContinuation::PerDirection &a,
                                                   FluxContinuation::PerDirection b,
                                                   const double distance)
{
  for (std::size_t d = 0; d < b.size(); ++d)
    b[d] = quotient_or(b[d] - a[d], distance, 0.);
  return b;
}

bool contains(const Range &outer, const Range &inner)
{
  return outer.lower <= inner.lower && inner.upper <= outer.upper;
}
} // namespace

template <int dim>
ScalarFluxDomain<dim>::ScalarFluxDomain(const ConservationLaw<dim> &law,
                                        const Topology<dim> &topology)
    : law(law)
{
  double extent = 0.;
  for (int d = 0; d < dim; ++d)
    extent = std::max(extent, topology.upper[d] - topology.lower[d]);
  chord_fraction = tuning::chord_fraction * topology.shortest_edge / extent;
}

template <int dim>
auto ScalarFluxDomain<dim>::flux(const double q) const -> PerDirection
{
  PerDirection f = {};
  for (int d = 0; d < dim; ++d)
    f[d] = law.flux({q}, d)[0];
  return f;
}

template <int dim>
auto ScalarFluxDomain<dim>::speed(const double q) const -> PerDirection
{
  PerDirection a = {};
  for (int d = 0; d < dim; ++d)
    a[d] = law.speeds({q}, d)[0];
  return a;
}

template <int dim>
bool ScalarFluxDomain<dim>::is_defined(const double q) const
{
  return largest_magnitude(flux(q)) < infinity;
}

template <int dim>
std::string ScalarFluxDomain<dim>::fault_in(const Range &data)
{
  if (data.empty() || contains(checked, data))
    return {};
  checked.include(data);
  const auto [lower, upper] = checked;
  const double slack = std::min(tuning::negligible_change * checked.magnitude(), upper - lower);
  for (int i = 0; i <= n_parts; ++i) {
    const double q = part_of_the_way(lower, upper, i);
    // At an end a limit will do, as that of q log(q) at zero, but no pole.
    const PerDirection f = flux(q);
    const bool is_pole = std::any_of(f.begin(), f.end(), [](double x) { return std::isinf(x); });
    if (is_pole || !is_defined(i == 0 ? q + slack : i == n_parts ? q - slack : q)) {
      checked = {};
      return text("the flux is not finite at q = ", q, ", and the data reach from ", lower, " to ",
                  upper);
    }
  }
  return {};
}

template <int dim>
double ScalarFluxDomain<dim>::defined_value_in(const Range &range) const
{
  for (int i = 0; i <= n_parts; ++i)
    if (const double q =
            part_of_the_way(range.lower, range.upper, (i + n_parts / 2) % (n_parts + 1));
        is_defined(q))
      return q;
  throw RunError(text("the flux is not finite between q = ", range.lower, " and ", range.upper));
}

template <int dim>
double ScalarFluxDomain<dim>::last_defined(double inside, double target) const
{
  if (is_defined(target))
    return target;
  for (double q = 0.5 * (inside + target); q != inside && q != target; q = 0.5 * (inside + target))
    (is_defined(q) ? inside : target) = q;
  return inside;
}

template <int dim>
double ScalarFluxDomain<dim>::edge_of_definition(double inside, double step) const
{
  constexpr int n_doublings = 100;
  for (int i = 0; i < n_doublings && std::isfinite(4. * step); ++i, inside += step, step *= 2.)
    if (!is_defined(inside + step))
      return last_defined(inside, inside + step);
  return std::copysign(infinity, step);
}

template <int dim>
auto ScalarFluxDomain<dim>::fit(const double edge, const double far) const -> Fit
{
  if (std::isinf(edge))
    return {{edge}};

  // On the edge itself, the speed may be that of the other side of a kink, or zero over zero.
  const double rounding =
      16. * std::numeric_limits<double>::epsilon() * std::max(std::abs(edge), std::abs(far));
  const double near = edge + median(-rounding, 0.25 * (far - edge), rounding);
  const FluxContinuation::End tangent = {near, speed(near)};

  // No step is short enough for the speed of sqrt(q) at zero.
  const double inner = edge + chord_fraction * (far - edge);
  const FluxContinuation::End chord = {inner,
                                       difference_quotient(flux(edge), flux(inner), inner - edge)};
  const auto outruns = [&](const PerDirection &other) {
    return largest_magnitude(tangent.speed) > tuning::steep_end_factor * largest_magnitude(other);
  };
  bool is_steep = outruns(chord.speed) && inner != edge;
  for (int i = 0; is_steep && i < n_parts; i += n_parts / 8)
    is_steep = outruns(speed(part_of_the_way(inner, far, i)));
  return is_steep || largest_magnitude(tangent.speed) == infinity ? Fit{chord, true} : Fit{tangent};
}

template <int dim>
FluxContinuation ScalarFluxDomain<dim>::beyond(const Range &bounds)
{
  if (contains(bounds, last_bounds) && contains(last_bounds, bounds))
    return beyond_last_bounds;
  const double inside = defined_value_in(bounds);
  const double a = last_defined(inside, bounds.lower);
  const double b = last_defined(inside, bounds.upper);
  const auto [lower, lower_is_chord] = fit(a, b);
  const auto [upper, upper_is_chord] = fit(b, a);
  last_bounds = bounds;
  beyond_last_bounds = {lower, upper};
  // With the mean curvature, a quadratic flux continues as itself.
  if (!lower_is_chord && !upper_is_chord)
    beyond_last_bounds.curvature = difference_quotient(lower.speed, upper.speed, upper.q - lower.q);
  return beyond_last_bounds;
}

template <int dim>
FluxContinuation ScalarFluxDomain<dim>::where_undefined(const Range &state)
{
  if (defined.empty()) {
    const double inside = defined_value_in(state);
    // The first step decides only how soon an edge is found.
    const double step = state.magnitude() > 0. ? state.magnitude() / n_parts : 1e-12;
    defined = {edge_of_definition(inside, -step), edge_of_definition(inside, step)};
  }
  const auto nearest = [&](const double q) { return std::clamp(q, defined.lower, defined.upper); };
  return {fit(defined.lower, nearest(state.upper)).end,
          fit(defined.upper, nearest(state.lower)).end};
}

template <int dim>
double ScalarFluxDomain<dim>::fit_kernel(Kernel<dim> &kernel, const Extremes &state,
                                         std::optional<Range> bounds, const bool counts_between,
                                         const Speeds speeds)
{
  const Range range = state.range();
  if (bounds) {
    // Values that a boundary is about to let in are not yet part of the bounds.
    const double slack = tuning::negligible_change * bounds->magnitude();
    for (const double q : {range.lower, range.upper})
      if (q < bounds->lower - slack || q > bounds->upper + slack)
        bounds->include(q);
  }
  const FluxContinuation continuation = bounds ? beyond(*bounds) : where_undefined(range);
  kernel.continue_flux(continuation);
  if (!counts_between && continuation.lower.q < range.lower && range.upper < continuation.upper.q)
    return state.max_speed;
  // The speed of a law that is not convex peaks inside the range.
  constexpr int n = tuning::speed_samples;
  std::array<double, n> values;
  for (int i = 0; i < n; ++i)
    values[i] = range.lower + (range.upper - range.lower) * (i * (1. / (n - 1)));
  return kernel.measure({values.data(), 1, n, 1}, {}, n, speeds).max_speed;
}

template class ScalarFluxDomain<1>;
template class ScalarFluxDomain<2>;
template class ScalarFluxDomain<3>;
} // namespace ActiveFlux::internal
