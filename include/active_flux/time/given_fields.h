#pragma once

#include <active_flux/operators/kernel.h>

namespace ActiveFlux::internal
{
/// Values that a program has set at the points and the centres of a layout, by component. A
/// component that it has not set is missing.
using NodalValues = std::map<int, std::vector<double>>;

/// Copies them into an array of a grid, without its ghosts.
template <int dim>
void load_nodal(const GridStorage<dim> &grid, const NodalValues &values, const Array &target)
{
  for (const auto &[c, numbers] : values)
    grid.for_each_own_run(
        [&, c = c, &numbers = numbers](const std::size_t first, const int slot, const int length) {
          for (int i = 0; i < length; ++i)
            target(slot + i, c) = numbers[first + i];
        });
}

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

  /// From now on, these take the place of the law's own values. They must outlive it.
  void replace(const NodalValues &by_program)
  {
    replaced = &by_program;
    work.given.face_means = {};
    known_time = -infinity;
  }

  /// To be called when a state has been loaded.
  void start(double time);

  /// Throws a RunError if a field is not finite.
  void set_time(double time);

  /// How far a flow that converges or spreads can take the range of a scalar in some time. It is
  /// empty unless a velocity is given.
  Range drifted(const Range &range, double dt) const;

private:
  void evaluate(double time) const;
  void evaluate_at(const Position<dim> *x, int n, double time, const Array &target) const;

  const ConservationLaw<dim> &law;
  const FieldValues<dim> *values; ///< Null unless they are evaluated.
  const NodalValues *replaced = nullptr;
  const Kernel<dim> &kernel;
  Workspace<dim> &work;
  std::vector<Position<dim>> positions;
  double known_time = -infinity;
  Range rates;
};
} // namespace ActiveFlux::internal
