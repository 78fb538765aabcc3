#pragma once

#include <active_flux/grids/on_grid.h>
#include <active_flux/operators/kernel.h>
#include <active_flux/operators/stage.h>

namespace ActiveFlux::internal
{
/// The stage of a law, compiled for each grid of its dimension.
template <class Law, class Number>
class CompiledKernel : public Kernel<Law::dimension>
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  using State = Values<n, Number>;
  using Module = ModuleOf<Law>;
  using SlotRange = typename Kernel<dim>::SlotRange;

public:
  CompiledKernel(Law law, std::shared_ptr<const SourceFormulas> formulas, const Scheme &scheme)
      : law(std::move(law)), formulas(std::move(formulas)), scheme(scheme)
  {}

  void allocate(Workspace<dim> &work) const override
  {
    on_grid<n, Number>(*work.grid, [&](const auto &grid) {
      HooksOf<Law, std::decay_t<decltype(grid)>>::allocate(work, scheme);
    });
  }

  void advance(Workspace<dim> &work, const Stage &stage) const override
  {
    const Law &current = law_in(stage);
    on_grid<n, Number>(*work.grid, [&](const auto &grid) {
      take_stage(current, formulas.get(), scheme, grid, work, stage);
    });
  }

  void limit(Workspace<dim> &work, const Stage &step) const override
  {
    const Law &current = law_in(step);
    on_grid<n, Number>(*work.grid,
                       [&](const auto &grid) { update_averages(current, grid, work, step, true); });
    work.skipped_points = {};
    impose(work, step);
  }

  void impose(Workspace<dim> &work, const Stage &stage) const override
  {
    meet_conditions(law_in(stage), work, stage, false, true);
  }

  ACTIVE_FLUX_KERNEL Extremes measure(const Array &array, [[maybe_unused]] const Array &given,
                                      const SlotRange *begin, const SlotRange *end,
                                      const Speeds wanted) const override
  {
    constexpr int width = n_lanes<Number>;
    const Array states = array;
    Number speed(0.);
    Ranges values;
    Ranges excess;
    Mask<Number> admissible(true);
    for (const SlotRange *range = begin; range != end; ++range)
      for (int i = 0; i < range->length; i += width) {
        // The published time step looks at the point values only.
        const Speeds speeds = scheme.safeguard || range->are_points ? wanted : Speeds::none;
        // The last pack overlaps the one before it, or repeats its last state.
        const int first = range->first + std::max(0, std::min(i, range->length - width));
        const int length = range->first + range->length - first;
        const State q = read<n>(states, first, length);
        values.include(q);
        // Most of a flood plain is dry.
        if constexpr (Module::is_well_balanced)
          if (all(is_zero(q)) && all(law.is_admissible(State::zero())))
            continue;
        FieldsOf<Law, Number> fields;
        if constexpr (Law::n_given_fields > 0)
          fields = read<Law::n_given_fields>(given, first, length);
        admissible = admissible && is_finite_and_admissible(law, q);
        if (speeds == Speeds::along_axes && Module::steps_by_mean_speed && scheme.order == 4)
          speed = max(speed, range->fineness * mean_speed_along_axes(law_at(law, fields), q));
        else if (speeds == Speeds::along_axes)
          speed = max(speed, range->fineness * max_speed_along_axes(law_at(law, fields), q));
        else if (speeds == Speeds::in_any_direction)
          speed = max(speed, range->fineness * max_speed_in_any_direction(law_at(law, fields), q));
        if constexpr (Module::is_well_balanced) {
          const Ranges before = excess;
          excess.include(q - Module::template background<State>(law, fields));
          const auto is_empty = q[0] <= Number(0.);
          excess = {select(is_empty, before.lower, excess.lower),
                    select(is_empty, before.upper, excess.upper)};
        }
      }
    Extremes result = {largest_lane(speed), {}, {}, all(admissible)};
    values.store(result.lowest, result.highest);
    if constexpr (Module::is_well_balanced)
      excess.store(result.least_excess, result.most_excess);
    return result;
  }

  Range prepare([[maybe_unused]] Workspace<dim> &work) const override
  {
    Range rates;
    if constexpr (Law::n_given_fields > 0)
      on_grid<n, Number>(*work.grid,
                         [&](const auto &grid) { rates = complete_fields(law, grid, work); });
    return rates;
  }

  void continue_flux(const FluxContinuation &continuation) override
  {
    Module::continue_flux(law, continuation);
  }

private:
  /// `measure` keeps the law as it was made, or its own speed would hold up the largest one.
  decltype(auto) law_in([[maybe_unused]] const Stage &stage) const
  {
    if constexpr (takes_largest_speed<Law>) {
      Law informed = law;
      informed.set_largest_speed(stage.limits.max_speed);
      return informed;
    } else {
      return (law);
    }
  }

  static Mask<Number> is_zero(const State &q)
  {
    Mask<Number> result(true);
    unroll<n>([&](const int c) { result = result && q[c] == Number(0.); });
    return result;
  }

  /// Reads a pack of states, of which `length` exist. Components that the array lacks are zero.
  template <int m>
  static Values<m, Number> read(const Array &array, const int first, const int length)
  {
    return Values<m, Number>::from([&](const int c) {
      if (Law::n_given_fields > 0 && c >= array.n_components)
        return Number(0.);
      return array.slot_stride == 1 && length >= n_lanes<Number>
                 ? load_at<Number>(&array(first, c))
                 : gather<Number>([&](const int lane) {
                     return array(first + std::min(lane, length - 1), c);
                   });
    });
  }

  struct Ranges
  {
    State lower = State::all_equal(Number(infinity)), upper = -lower;

    void include(const State &q)
    {
      unroll<n>([&](const int c) {
        lower[c] = min(lower[c], q[c]);
        upper[c] = max(upper[c], q[c]);
      });
    }

    void store(Components &lowest, Components &highest) const
    {
      for (int c = 0; c < n; ++c) {
        lowest.push_back(-largest_lane(-lower[c]));
        highest.push_back(largest_lane(upper[c]));
      }
    }
  };

  Law law;
  std::shared_ptr<const SourceFormulas> formulas;
  Scheme scheme;
};

template <class Law, class Number = Pack>
std::unique_ptr<Kernel<Law::dimension>>
make_compiled_kernel(const Law &law, const std::shared_ptr<const SourceFormulas> &formulas,
                     const Scheme &scheme)
{
  return std::make_unique<CompiledKernel<Law, Number>>(law, formulas, scheme);
}
} // namespace ActiveFlux::internal
