#pragma once

#include <active_flux/diffusion/kernel.h>
#include <active_flux/diffusion/terms.h>
#include <active_flux/grids/on_grid.h>
#include <active_flux/operators/workspace.h>

namespace ActiveFlux::internal
{
/// The loops of some viscous terms, compiled for each grid of their dimension.
template <class Terms>
class CompiledDiffusion : public DiffusionKernel<Terms::dimension>
{
  static constexpr int dim = Terms::dimension, n = Terms::n_components;
  static constexpr bool has_density = Terms::is_fluid || Terms::is_carried;
  using Space = DiffusionSpace<dim>;
  using State = Values<n, Pack>;
  using Variables = Values<Terms::n_variables, Pack>;

public:
  explicit CompiledDiffusion(Terms terms) : terms(std::move(terms)) {}

  typename DiffusionKernel<dim>::Traits traits() const override
  {
    return {n,
            Terms::n_variables,
            Terms::n_momenta,
            Terms::limited_component,
            Terms::is_carried,
            Terms::is_fluid,
            Terms::has_hoop_stress};
  }

  void find_variables(const Space &space, const Diffused &state, const Array &variables,
                      const Array &rates) const override
  {
    on_grid<n, Pack>(space.grid, [&](const auto &grid) {
      using Grid = std::decay_t<decltype(grid)>;
      const auto q = reader<Grid>(state);
      const auto set = [this, w = typename Grid::template StatesOf<Terms::n_variables>(variables),
                        cleared = writer<Grid>(rates),
                        clears = Grid::is_block && rates.data != nullptr](const auto &place,
                                                                          const auto &value) {
        w.set(place, terms.variables(value));
        if (clears)
          cleared(place, State::zero());
      };
      grid.for_each_point([=](const auto &point, const auto &) { set(point, q[point]); });
      grid.for_each_cell([=](const auto &cell) { set(cell, centre_of(grid, q, cell)); });
    });
  }

  void integrate(const Space &space, const Array &variables, const Array &target) const override
  {
    if (space.box)
      space.box->integrate(terms, variables, target);
    else
      space.tables->integrate(terms, table_grid(space), variables, target);
  }

  ACTIVE_FLUX_KERNEL void find_face_fluxes(const std::vector<FaceNode<dim>> &nodes,
                                           const Geometry geometry, const Array &variables,
                                           const Array &prescribed, const int component,
                                           const Array &fluxes) const override
  {
    using Single = Values<Terms::n_variables>;
    const auto read = [&](const int slot) {
      return Single::from([&](const int c) { return variables(slot, c); });
    };
    const auto given = [&](const int number) -> std::optional<Single> {
      if (prescribed.data == nullptr || (has_density && !(prescribed(number, 0) > 0.)))
        return std::nullopt;
      if constexpr (Terms::is_carried)
        return Single{prescribed(number, 0), prescribed(number, component)};
      else
        return terms.variables(Values<n>::from([&](const int c) { return prescribed(number, c); }));
    };
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Values<n> flux = flux_at(terms, nodes[i], geometry, read, given);
      unroll<n>([&](const int c) { fluxes(i, c) = c < Terms::is_fluid ? 0. : flux[c]; });
    }
  }

  void gather(const Space &space, const Array &integrals, const Array &rates) const override
  {
    space.tables->gather(table_grid(space), integrals, rates);
  }

  void average(const Space &space, const Array &array) const override
  {
    on_grid<n, Pack>(space.grid, [&](const auto &grid) {
      using Grid = std::decay_t<decltype(grid)>;
      grid.for_each_cell(
          [&, rates = typename Grid::States(array), set = writer<Grid>(array)](const auto &cell) {
            if constexpr (Grid::is_block)
              set(cell, simpson_mean<dim>([&](int i) { return rates[cell.node(i)]; }));
            else
              set(cell, space.tables->average(rates, cell));
          });
    });
  }

  void measure(const Space &space, const Diffused &state, const Array &variables,
               const Array &conductances, const Array &decay_rates) const override
  {
    on_grid<n, Pack>(space.grid, [&](const auto &grid) {
      using Grid = std::decay_t<decltype(grid)>;
      const auto q = reader<Grid>(state);
      const typename Grid::template StatesOf<Terms::n_variables> w(variables);
      const typename Grid::Numbers largest(conductances), rates(decay_rates);
      grid.for_each_cell([=, &space](const auto &cell) {
        Pack most = terms.conductance(w[cell]);
        Pack least_density = has_density ? centre_of(grid, q, cell)[0] : Pack(1.);
        Mask<Pack> is_valid(true);
        grid.for_each_point_of(cell, [&](const auto &point, const auto &) {
          const Pack conductance = terms.conductance(w[point]);
          is_valid = is_valid && conductance >= Pack(0.);
          most = max(most, conductance);
          if constexpr (has_density)
            least_density = min(least_density, q[point][0]);
        });
        if constexpr (Terms::is_carried)
          most = min(most, terms.conductance(
                               Variables::all_equal(least_density / tuning::resolved_density)));
        largest.set(cell, most);
        rates.set(cell, select(is_valid, quotient_or(most, least_density, Pack(0.)), Pack(NAN)) *
                            unit_decay_rate(space, grid, cell));
      });
    });
  }

  void add(const Space &space, const Increment &increment, const Array &array) const override
  {
    on_grid<n, Pack>(space.grid, [&](const auto &grid) {
      using Grid = std::decay_t<decltype(grid)>;
      using States = typename Grid::States;
      const auto update = [values = States(array), set = writer<Grid>(array),
                           &increment](const auto &place, const auto &) {
        set(place, increased<States>(values[place], increment, place));
      };
      if (increment.changes_points)
        grid.for_each_point(update);
      grid.for_each_cell(update);
    });
  }

  bool add(const Space &space, const Increment &increment, const Diffused &state,
           const Range &bounds, const Shortfalls &notes) const override
  {
    std::atomic<bool> has_excess = false;
    if constexpr (Terms::limited_component >= 0)
      on_grid<n, Pack>(space.grid, [&](const auto &grid) {
        using Grid = std::decay_t<decltype(grid)>;
        using Numbers = typename Grid::Numbers;
        const auto q = reader<Grid>(state);
        // Returns the wanted state and the limited one.
        const auto update = [=, values = typename Grid::States(state.values),
                             &increment](const auto &place, const auto &) {
          const auto before = q[place];
          auto after = before;
          const State own = increased<typename Grid::States>(values[place], increment, place);
          unroll<n>([&](const int c) { after[c + Terms::is_carried] = own[c]; });
          const auto kept = terms.limited(before, after, bounds);
          values.set(place, kept.template part<n>(Terms::is_carried));
          return std::pair{after, kept};
        };
        if (increment.changes_points)
          grid.for_each_point(update);
        grid.for_each_cell([=, &has_excess](const auto &cell, const Mask<Pack> &in_use) {
          const auto [wanted, kept] = update(cell, in_use);
          const Pack excess = (wanted - kept)[Terms::limited_component + Terms::is_carried];
          Numbers(notes.excess).set(cell, excess);
          unroll<2>([&, room = terms.room(kept, bounds)](const int side) {
            Numbers(notes.rooms[side]).set(cell, room[side]);
          });
          if (any(in_use && abs(excess) > Pack(0.)))
            set_flag(has_excess);
        });
      });
    else
      add(space, increment, state.values);
    return has_excess;
  }

private:
  static TableGrid<dim, n, Pack> table_grid(const Space &space)
  {
    return TableGrid<dim, n, Pack>(static_cast<const Tables<dim> &>(space.grid));
  }

  /// Reads a tracer after the density of its fluid.
  template <class Grid>
  struct CarriedStates
  {
    template <class Place>
    Values<2, Pack> operator[](const Place &p) const
    {
      return {density[p], tracer[p]};
    }

    typename Grid::Component density, tracer;
  };

  template <class Grid>
  static auto reader(const Diffused &state)
  {
    using Component = typename Grid::Component;
    if constexpr (Terms::is_carried)
      return CarriedStates<Grid>{Component(state.fluid.component(0)), Component(state.values)};
    else
      return typename Grid::States(state.values);
  }

  /// Writes states. On a box it spares the memory the density of a fluid, which does not diffuse.
  template <class Grid>
  static auto writer(const Array &array)
  {
    constexpr int first = Grid::is_block && Terms::is_fluid ? 1 : 0;
    const typename Grid::template StatesOf<n - first> states(
        Array{array.data + first * array.component_stride, array.slot_stride,
              array.component_stride, n - first});
    return [=](const auto &place, const State &q) {
      states.set(place, q.template part<n - first>(first));
    };
  }

  /// Beside a shock, the parabolas may have no mass at the centre, and so no velocity. The centre
  /// is then drawn towards the average. Since diffusion keeps the density, it remains a smooth map.
  template <class Grid, class States, class Place>
  static auto centre_of(const Grid &grid, const States &q, const Place &cell)
  {
    const auto centre = grid.centre_value(q, cell);
    if constexpr (has_density) {
      const auto mean = q[cell];
      const Pack dip = mean[0] - centre[0], most = (1. - tuning::resolved_density) * mean[0];
      if (any(dip > most))
        return blend(mean, centre, select(dip > most, most / dip, Pack(1.)));
    }
    return centre;
  }

  /// The fastest mode of the Laplacian on an interval decays at the rate 24 / h^2.
  template <class Grid, class Place>
  static Pack unit_decay_rate(const Space &space, const Grid &grid, const Place &cell)
  {
    Pack rate(0.);
    if constexpr (Grid::is_block)
      unroll<dim>(
          [&](int d) { rate += 24. * grid.inverse_width(cell, d) * grid.inverse_width(cell, d); });
    else
      rate = space.tables->largest_rate(cell);
    return rate;
  }

  template <class States, class Place>
  static State increased(const State &value, const Increment &increment, const Place &place)
  {
    State change = State::zero();
    for (const auto &[rates, length] : increment.terms)
      change = multiply_add(length, States(rates)[place], change);
    if constexpr (Terms::is_fluid)
      change[0] = 0.;
    return value + change;
  }

  Terms terms;
};

template <class Terms>
std::unique_ptr<DiffusionKernel<Terms::dimension>> make_diffusion_kernel(const Terms &terms)
{
  return std::make_unique<CompiledDiffusion<Terms>>(terms);
}
} // namespace ActiveFlux::internal
