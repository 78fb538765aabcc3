#include <active_flux/equations/exact/root.h>
#include <active_flux/physics/scalar/lax_oleinik.h>

namespace ActiveFlux::internal
{
namespace
{
double area(const LaxOleinik::Node &a, const LaxOleinik::Node &b)
{
  return 0.5 * (a.q + b.q) * (b.x - a.x);
}
} // namespace

LaxOleinik::LaxOleinik(const ScalarFlux &flux, const bool is_convex, const std::vector<Node> &nodes,
                       std::function<double(double)> data, const double time)
    : flux(flux), sign(is_convex ? 1. : -1.), data(std::move(data)), time(time)
{
  characteristics.reserve(nodes.size());
  for (const Node &node : nodes) {
    const double end = node.x + time * flux.speed(node.q);
    Characteristic next = {node, 0., end, end, end};
    if (!characteristics.empty()) {
      const Characteristic &last = characteristics.back();
      next.integral = last.integral + area(last.foot, node);
      next.highest_end = std::max(end, last.highest_end);
    }
    characteristics.push_back(next);
  }
  for (auto c = characteristics.rbegin() + 1; c != characteristics.rend(); ++c)
    c->lowest_end = std::min(c->end, c[-1].lowest_end);
}

LaxOleinik::Node LaxOleinik::foot_between(const Node &a, const Node &b, const double x) const
{
  if (a.q == b.q)
    return {x - time * flux.speed(a.q), a.q};
  if (a.x == b.x)
    return {a.x, root_between([&](double q) { return a.x + time * flux.speed(q) - x; }, a.q, b.q)};
  const auto value = [&](const double y) { return y <= a.x ? a.q : y >= b.x ? b.q : data(y); };
  const double foot =
      root_between([&](double y) { return y + time * flux.speed(value(y)) - x; }, a.x, b.x);
  return {foot, value(foot)};
}

double LaxOleinik::operator()(const double x) const
{
  auto c = std::partition_point(characteristics.begin() + 1, characteristics.end() - 1,
                                [&](const Characteristic &c) { return c.highest_end < x; });
  double value = c->foot.q;
  double least = std::numeric_limits<double>::infinity();
  for (--c; c + 1 != characteristics.end() && c->lowest_end <= x; ++c)
    if (c->end <= x && x <= c[1].end) {
      const Node foot = foot_between(c->foot, c[1].foot, x);
      const double action = sign * (c->integral + area(c->foot, foot) + (x - foot.x) * foot.q -
                                    time * flux.f(foot.q));
      if (std::isnan(action))
        return action;
      if (action < least) {
        least = action;
        value = foot.q;
      }
    }
  return value;
}
} // namespace ActiveFlux::internal
