#pragma once

#include <active_flux/time/given_source.h>
#include <active_flux/time/sink.h>

namespace ActiveFlux::internal
{
/// What the sources need before and after the kernel in each stage. All ranks take part in each
/// call.
template <int dim>
class StageSources
{
public:
  /// Both arguments must outlive it.
  StageSources(const ConservationLaw<dim> &law, Workspace<dim> &work);

  /// For the stage `s` of a step from `time`.
  void begin_stage(const Method &method, std::size_t s, double time, double dt);
  void finish_stage(const Stage &stage, const Method &method, std::size_t s, double time,
                    double dt);

  /// Throws an InputError if the stages have met a coefficient that is negative or missing, and the
  /// `values` that they have started from have one too. Other states may be mere trials.
  void check_coefficient(const Array &values) const;

  /// What the totals of this rank have gained in the stages of the last attempt at a step.
  double from_source = 0.;
  Components from_sink;

private:
  Workspace<dim> &work;
  std::optional<GivenSource<dim>> given;
  std::optional<Sink<dim>> sink;
};
} // namespace ActiveFlux::internal
