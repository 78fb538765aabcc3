#include <active_flux/base/threads.h>
#include <active_flux/grids/tables/face_means.h>
#include <active_flux/time/given_fields.h>

namespace ActiveFlux::internal
{
template <int dim>
GivenFields<dim>::GivenFields(const ConservationLaw<dim> &law, const Kernel<dim> &kernel,
                              Workspace<dim> &work)
    : law(law), values(law.abilities().is_well_balanced ? nullptr : law.field_values()),
      kernel(kernel), work(work)
{
  if (law.abilities().n_given_fields > 0 && law.field_values() == nullptr)
    throw InputError("the equation has given fields, but no values for them; see Laws::with_fields",
                     "Equation/Fields");
  const Layout<dim> &layout = work.grid->layout;
  for (std::size_t i = 0; values != nullptr && i < layout.n_points() + layout.n_cells(); ++i)
    positions.push_back(position_of(layout, i));
  if (values != nullptr && law.abilities().has_maximum_principle && work.grid->face_means())
    work.given.face_means = work.grid->allocate(GridStorage<dim>::Places::faces, 1);
}

template <int dim>
void GivenFields<dim>::start(const double time)
{
  if (law.abilities().is_well_balanced)
    kernel.prepare(work);
  // A function of the time may have been changed since it was last asked.
  if (may_change())
    known_time = -infinity;
  set_time(time);
}

template <int dim>
void GivenFields<dim>::set_time(double time)
{
  time = may_change() ? time : 0.;
  if (values == nullptr || time == known_time)
    return;
  known_time = -infinity;
  const Communicator &ranks = work.grid->ranks();
  ranks.together([&] { evaluate(time); });
  if (replaced != nullptr)
    load_nodal(*work.grid, *replaced, work.given.values);
  rates = kernel.prepare(work);
  if (law.abilities().has_maximum_principle)
    rates = {ranks.min(rates.lower), ranks.max(rates.upper)};
  known_time = time;
}

template <int dim>
void GivenFields<dim>::evaluate(const double time) const
{
  work.grid->for_each_own_run([&](const std::size_t first, const int slot, const int length) {
    evaluate_at(&positions[first], length, time, work.given.values.from(slot));
  });
  if (work.given.face_means.data != nullptr)
    work.grid->face_means()->evaluate([&](const Position<dim> *x, const int n,
                                          const Array &target) { evaluate_at(x, n, time, target); },
                                      work.given.face_means);
}

template <int dim>
void GivenFields<dim>::evaluate_at(const Position<dim> *x, const int n, const double time,
                                   const Array &target) const
{
  if (values->in_bulk)
    values->in_bulk(x, n, time, target);
  else
    for (int i = 0; i < n; ++i)
      target.write(i, values->at(x[i], time));
  for (int c = 0; c < target.n_components; ++c)
    for (int i = 0; i < n; ++i)
      if (!std::isfinite(target(i, c))) {
        const std::string fault = text(components_of(law.given_fields(), dim)[c].name,
                                       " is not finite at ", describe(x[i]));
        if (time == 0.)
          throw InputError(fault, values->parameters[c]);
        throw RunError(text("at t = ", time, ", ", fault));
      }
}

template <int dim>
Range GivenFields<dim>::drifted(const Range &range, const double dt) const
{
  Range result;
  if (!rates.empty() && !range.empty())
    for (const double q : {range.lower, range.upper})
      for (const double rate : {rates.lower, rates.upper})
        result.include(q * std::max(1. + dt * rate, 0.));
  return result;
}

template class GivenFields<1>;
template class GivenFields<2>;
template class GivenFields<3>;
} // namespace ActiveFlux::internal
