#pragma once

#include <active_flux/operators/kernel.h>

namespace ActiveFlux::internal
{
/// Keeps the given fields on a grid up to date. Those of a well-balanced law are a part of the
/// state, so that a state at rest stays so on any mesh. Any others are evaluated at the nodes. All
/// ranks take part in each call.
template <int dim>
class GivenFields
{
public:
  /// All arguments must outlive it. Throws an InputError if the law lacks the values of its fields.
  GivenFields(const ConservationLaw<dim> &law, const Kernel<dim> &kernel, Workspace<dim> &work);

  bool may_change() const { return values != nullptr && !values->is_steady; }

  /// To be called when a state has been loaded.
  void start(double time);

  /// Throws a RunError if a field is not finite.
  void set_time(double time);

  /// How far a flow that converges or spreads can take the range of a scalar in some time. It is
  /// empty unless a velocity is given.
  Range drifted(const Range &range, double dt) const;

private:
  void evaluate(double time) const;

  const ConservationLaw<dim> &law;
  const FieldValues<dim> *values; ///< Null unless they are evaluated.
  const Kernel<dim> &kernel;
  Workspace<dim> &work;
  std::vector<Position<dim>> positions;
  double known_time = -infinity;
  Range rates;
};
} // namespace ActiveFlux::internal
