#include <active_flux/base/exceptions.h>
#include <active_flux/equations/exact/box_problem.h>
#include <active_flux/equations/exact/jumps.h>
#include <active_flux/equations/wall.h>

namespace ActiveFlux::internal
{
namespace
{
/// The jumps of the data, and those that the boundary conditions add.
std::vector<Jump> jumps_of(const BoxProblem<1> &problem)
{
  const double lower = problem.lower[0];
  const double upper = problem.upper[0];
  Profile profile = find_jumps([&](const double x) { return problem.data({x}); }, lower, upper);
  if (!profile.is_piecewise_constant || profile.jumps.size() > 1000)
    throw InputError("the initial data are not piecewise constant");

  std::vector<Jump> &jumps = profile.jumps;
  const Components first = jumps.empty() ? problem.data({0.5 * (lower + upper)}) : jumps[0].left;
  const Components last = jumps.empty() ? first : jumps.back().right;
  const auto mirrored = [&](const Components &w) { return Mirror<1>(problem.law, {1.}).image(w); };
  if (problem.sides[0] == BoundaryKind::periodic && first != last)
    jumps.insert(jumps.begin(), {lower, last, first});
  if (problem.sides[0] == BoundaryKind::wall)
    jumps.insert(jumps.begin(), {lower, mirrored(first), first});
  if (problem.sides[1] == BoundaryKind::wall)
    jumps.push_back({upper, last, mirrored(last)});
  return jumps;
}
} // namespace

Field<1> solve_riemann_problems(const BoxProblem<1> &problem, const RiemannSolver &solver,
                                const double time)
{
  const std::vector<Jump> jumps = jumps_of(problem);
  if (jumps.empty())
    return problem.data;

  struct Wave
  {
    double origin, begin, end;
    RiemannFan fan;
  };
  std::vector<Wave> waves;
  for (const Jump &jump : jumps) {
    const RiemannFan fan = solver(jump.left, jump.right);
    const double lifetime = jump.left == jump.right ? 0. : time;
    waves.push_back(
        {jump.x, jump.x + lifetime * fan.slowest, jump.x + lifetime * fan.fastest, fan});
  }

  const bool periodic = problem.sides[0] == BoundaryKind::periodic;
  const double length = problem.upper[0] - problem.lower[0];
  for (std::size_t w = 0; w + 1 < waves.size() + (periodic ? 1 : 0); ++w)
    if (waves[w].end > (w + 1 < waves.size() ? waves[w + 1].begin : waves[0].begin + length))
      throw InputError(text("the waves from x = ", waves[w].origin, " meet others"));

  return [=](const Position<1> &position) {
    double x = position[0];
    if (periodic)
      x -= length * std::floor((x - waves[0].begin) / length);
    const auto wave = std::partition_point(waves.begin() + 1, waves.end(),
                                           [&](const Wave &w) { return w.begin <= x; }) -
                      1;
    return wave->fan.at((x - wave->origin) / time);
  };
}
} // namespace ActiveFlux::internal
