#include <active_flux/discretization/cell_mean.h>
#include <active_flux/discretization/formula_mean.h>
#include <active_flux/equations/formula/bounds.h>
#include <active_flux/numerics/tuning.h>

namespace ActiveFlux::internal
{
namespace
{
/// Finds one mean. It halves the parts of the reference cell level by level.
template <int dim>
class PartwiseMean
{
public:
  PartwiseMean(const FormulaMean<dim> &rule, const Shape<dim> &cell)
      : rule(rule), cell(cell), variables(rule.variables), lower(variables), upper(variables)
  {
    // A jump on a face is not in the cell, whatever the rounding errors of the two.
    for (int d = 0; d < dim; ++d)
      inset = std::max(inset, 32. * std::numeric_limits<double>::epsilon() *
                                  std::abs(cell.origin[d]) / norm(cell.nodes.back()));
  }

  typename FormulaMean<dim>::Result run()
  {
    const Range all = bounds_in({}).range;
    if (all.lower == all.upper)
      return {all.lower};

    std::vector<Part> parts = {{{}, first_levels_at_jump, 0.}};
    for (; !parts.empty(); size *= 0.5) {
      const bool may_split = parts.size() <= most_parts && size > 16. * inset;
      std::vector<Part> next;
      for (const Part &part : parts)
        visit(part, may_split, next);
      parts = std::move(next);
    }
    result.mean = sums[0] / sums[1];
    // A mean of values that are not negative must not become so by rounding.
    if (!all.empty())
      result.mean = std::clamp(result.mean, all.lower, all.upper);
    result.was_hard = n_values > 16 * n_nodes<dim>;
    return result;
  }

private:
  struct Part
  {
    Position<dim> corner;
    int levels_left;      ///< How often it is halved if a jump may cut it.
    double parent_excess; ///< What the bounds of its parent had beyond the values at the vertices.
  };

  /// Along a line of the quadrature, a short chord of a disc is missed. That costs little once the
  /// parts are smaller than the disc. In 1D, halving is cheap and finds every pulse.
  static constexpr int first_levels_at_jump = dim == 1 ? 24 : dim == 2 ? 2 : 0;
  static constexpr int levels_after_peak = dim == 3 ? 1 : first_levels_at_jump;
  static constexpr std::size_t most_parts = 1024;

  void visit(const Part &part, const bool may_split, std::vector<Part> &next)
  {
    const auto [range, may_jump] = bounds_in(part.corner);
    if (range.lower == range.upper && !rule.weighting)
      return add(sums, std::pow(size, dim), {range.lower, 1.});

    Range seen;
    for (int v = 0; v < 1 << dim && !range.empty(); ++v)
      seen.include(value_at(in_part(part.corner, vertex(v, part_inset()))));
    const double excess =
        seen.empty() ? 0. : std::max(range.upper - seen.upper, seen.lower - range.lower);
    // Bounds that are merely too wide shrink with the part, and a true peak does not.
    const bool hides_peak = excess > 4. * (seen.upper - seen.lower) &&
                            excess > 0.75 * part.parent_excess &&
                            excess > 1e-9 * std::max(rule.scale, range.magnitude());
    if (may_split && (hides_peak || (may_jump && part.levels_left > 0))) {
      for (int v = 0; v < 1 << dim; ++v)
        next.push_back({in_part(part.corner, vertex(v, 0., 0.5)),
                        hides_peak ? levels_after_peak : part.levels_left - 1,
                        hides_peak ? excess : 0.});
      return;
    }
    if (hides_peak)
      result.doubt += std::pow(size, dim) * excess;
    integrate(part.corner, rule.slack > 1. && !range.empty() ? rule.slack * range.magnitude() : 0.);
  }

  void integrate(const Position<dim> &corner, const double local_scale)
  {
    const auto density = [&](const Position<dim> &r) {
      return rule.weighting ? cell.density(r, *rule.weighting) : 1.;
    };
    const auto integrand = [&](const Position<dim> &in_unit_cell) {
      const Position<dim> r = in_part(corner, in_unit_cell);
      const double weight = density(r);
      return Components{weight * value_at(r), weight};
    };
    const double typical = density(to_position(Values<dim>::all_equal(0.5)));
    add(sums, std::pow(size, dim),
        unit_cell_mean<dim>(integrand, part_inset(),
                            {typical * std::max(rule.scale, local_scale), typical},
                            dim > 1 && rule.formula.reads_data() ? tuning::raster_effort : 1.));
  }

  FormulaBounds bounds_in(const Position<dim> &corner)
  {
    std::array<Range, dim> box;
    const auto include = [&](const Values<dim> &offset) {
      for (int d = 0; d < dim; ++d)
        box[d].include(offset[d]);
    };
    if (size == 1.)
      std::for_each(cell.nodes.begin(), cell.nodes.end(), include);
    else
      for (int v = 0; v < 1 << dim; ++v)
        include(cell.offset(in_part(corner, vertex(v, 0.))));
    for (int d = 0; d < dim; ++d) {
      const double margin = part_inset() * (box[d].upper - box[d].lower);
      lower[rule.first_coordinate + d] = cell.origin[d] + (box[d].lower + margin);
      upper[rule.first_coordinate + d] = cell.origin[d] + (box[d].upper - margin);
    }
    return bounds_between(rule.formula, lower.data(), upper.data());
  }

  double part_inset() const { return std::min(inset / size, 0.1); }

  static Position<dim> vertex(const int v, const double margin, const double side = 1.)
  {
    Position<dim> r;
    for (int d = 0; d < dim; ++d)
      r[d] = ((v >> d) & 1) != 0 ? side - margin : margin;
    return r;
  }

  Position<dim> in_part(Position<dim> corner, const Position<dim> &r) const
  {
    for (int d = 0; d < dim; ++d)
      corner[d] += size * r[d];
    return corner;
  }

  double value_at(const Position<dim> &reference)
  {
    ++n_values;
    const Values<dim> x = cell.origin + cell.offset(reference);
    for (int d = 0; d < dim; ++d)
      variables[rule.first_coordinate + d] = x[d];
    return rule.value(variables.data(), result.has_missed_data);
  }

  const FormulaMean<dim> &rule;
  const Shape<dim> &cell;
  std::vector<double> variables, lower, upper;
  double inset = 1e-12;
  double size = 1.;        ///< Of the parts of the present level.
  Components sums{0., 0.}; ///< The integrals of the formula and of one.
  int n_values = 0;
  typename FormulaMean<dim>::Result result;
};
} // namespace

template <int dim>
auto FormulaMean<dim>::over(const Shape<dim> &cell) const -> Result
{
  return PartwiseMean<dim>(*this, cell).run();
}

template <int dim>
double FormulaMean<dim>::value(const double *arguments, bool &has_missed_data) const
{
  const double y =
      refuses_gaps ? formula.checked_value(arguments) : formula.value<double>(arguments);
  if (!std::isnan(y) || !formula.reads_data())
    return y;
  std::vector<double> packs;
  for (std::size_t v = 0; v < variables.size(); ++v)
    packs.insert(packs.end(), max_lanes, arguments[v]);
  return lanes(formula.value_with_stand_ins(packs.data(), max_lanes, has_missed_data))[0];
}

FormulaMean<1>::Result mean_in_time(const Formula &formula, const double begin, const double end,
                                    const bool refuses_gaps)
{
  FormulaMean<1> rule = {formula, {begin}, 0};
  rule.refuses_gaps = refuses_gaps;
  return rule.over(Shape<1>::straight({Values<1>{begin}, Values<1>{end}}));
}

template <int dim>
typename FormulaMean<dim>::Result MeanCache::mean(const FormulaMean<dim> &rule,
                                                  const Shape<dim> &cell)
{
  std::vector<double> key = {rule.scale, rule.weighting ? radial_power(*rule.weighting) : -1.};
  key.reserve(2 + dim * (1 + n_nodes<dim>));
  for (int d = 0; d < dim; ++d)
    key.push_back(cell.origin[d]);
  for (const Values<dim> &node : cell.nodes)
    for (int d = 0; d < dim; ++d)
      key.push_back(node[d]);

  std::unique_lock lock(mutex);
  if (const auto found = known.find(key); found != known.end())
    return {found->second[0], found->second[1], found->second[2] > 0., true};
  lock.unlock();
  const auto result = rule.over(cell);
  if (result.was_hard) {
    lock.lock();
    known[key] = {result.mean, result.doubt, result.has_missed_data ? 1. : 0.};
  }
  return result;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template struct FormulaMean<dim>;                                                                \
  template FormulaMean<dim>::Result MeanCache::mean(const FormulaMean<dim> &, const Shape<dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
