#pragma once

#include <active_flux/equations/exchange.h>
#include <active_flux/equations/model.h>

#include <map>

namespace ActiveFlux::internal
{
/// A compiled law with tracers, with the values of its given fields, with diffusion, or with an
/// Exchange.
template <int dim>
class ExtendedLaw : public ConservationLaw<dim>
{
public:
  struct Parts
  {
    std::shared_ptr<const ConservationLaw<dim>> core;
    std::vector<std::string> tracers = {};
    std::optional<FieldValues<dim>> values = {};
    int n_stored_fields = 0;
    bool has_forcing = false;
    Exchange<dim> exchange = {};
    std::map<int, DiffusionLaw<dim>> diffusion = {}; ///< See ConservationLaw::diffusion.
  };

  /// Those of any law.
  static Parts parts_of(const std::shared_ptr<const ConservationLaw<dim>> &law);

  /// Throws an InputError if the state has too many components.
  explicit ExtendedLaw(Parts parts);

  int n_components() const override { return first_field + parts.n_stored_fields; }
  Variables conserved_variables() const override;

  Variables primitive_variables() const override;

  Components to_primitive(const Components &conserved) const override;
  Components to_conserved(const Components &primitive) const override;
  bool is_admissible(const Components &conserved) const override;
  Components flux(const Components &conserved, int direction) const override;
  Components speeds(const Components &conserved, int direction) const override;
  Abilities abilities() const override;
  const Model<dim> &model() const override { return core.model(); }
  double static_pressure(const Components &q) const override { return core.static_pressure(q); }
  std::shared_ptr<const ConservationLaw<dim>>
  with_source(std::shared_ptr<const SourceFormulas> source) const override;
  std::unique_ptr<Kernel<dim>> make_kernel(const Scheme &scheme) const override;
  Variables given_fields() const override { return core.given_fields(); }
  const ConservationLaw<dim> &bare() const override { return core; }
  const FieldValues<dim> *field_values() const override;
  const Exchange<dim> *exchange() const override { return &parts.exchange; }
  const SourceFormulas *source_formulas() const override { return core.source_formulas(); }
  const DiffusionLaw<dim> *diffusion(int array) const override;
  Components background(const Components &fields) const override;
  Components carried(const Components &conserved, const Components &fields,
                     const Components &there) const override;

  void source(const double *places, const double time, double *rates) const override
  {
    core.source(places, time, rates);
  }

private:
  Variables extend(Variables variables, const std::string &tracer_suffix) const;

  /// Appends the rest of `whole` to the `head` for the equation, with `f` applied to the tracers.
  template <class Function>
  void extend(Components &head, const Components &whole, const Function &f) const;

  const Parts parts;
  const ConservationLaw<dim> &core;
  const int first_tracer, first_field;
  const bool shows_sum; ///< See Model::name_of_sum.
};

/// A law with the values of the first `n` of its fields.
template <int dim>
std::shared_ptr<const ConservationLaw<dim>>
with_fields(const std::shared_ptr<const ConservationLaw<dim>> &law, FieldValues<dim> values, int n);

/// A law with viscous terms for the equation, or from `array` 1 on for a tracer.
template <int dim>
std::shared_ptr<const ConservationLaw<dim>>
with_diffusion(const std::shared_ptr<const ConservationLaw<dim>> &law, const int array,
               const DiffusionLaw<dim> &terms)
{
  auto parts = ExtendedLaw<dim>::parts_of(law);
  parts.diffusion[array] = terms;
  return std::make_shared<ExtendedLaw<dim>>(parts);
}

/// `f(x)`, or an InputError that blames the parameter `Equation/name` if that is not finite.
template <int dim>
double finite_value(const std::function<double(const Position<dim> &)> &f, const Position<dim> &x,
                    const std::string &name);

/// Throws an InputError if a law has been extended already. `what` is to be added to it.
template <int dim>
void require_bare(const ConservationLaw<dim> &law, const std::string &what);
} // namespace ActiveFlux::internal
