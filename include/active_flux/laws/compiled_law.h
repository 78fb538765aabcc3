#pragma once

#include <active_flux/equations/wave_check.h>
#include <active_flux/laws/instruction_set.h>
#include <active_flux/operators/kernel.h>

namespace ActiveFlux::internal
{
/// Makes the kernel of an equation, with the source of some formulas unless they are null.
template <class Law>
using KernelMaker = std::unique_ptr<Kernel<Law::dimension>>(
    const Law &, const std::shared_ptr<const SourceFormulas> &, const Scheme &);

/// An equation as a ConservationLaw. This compiles quickly, since the kernel comes from elsewhere.
template <class Law, class Number>
class CompiledLaw : public ConservationLaw<Law::dimension>
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  using Module = ModuleOf<Law>;
  static_assert(n <= max_components, "a system can have at most 16 components");

public:
  CompiledLaw(Law equation, std::function<KernelMaker<Law>> kernel_maker)
      : law(std::move(equation)), kernel_maker(std::move(kernel_maker))
  {
    check_variables("conserved_variables", law.conserved_variables(), dim, n);
    check_variables("primitive_variables", CompiledLaw::primitive_variables(), dim, n);
    if constexpr (Law::n_given_fields > 0)
      check_variables("given_fields", law.given_fields(), dim, Law::n_given_fields);
    own_abilities.dimension = dim;
    own_abilities.has_characteristic_variables = has_characteristic_variables<Law>;
    own_abilities.has_straight_characteristics = Module::has_straight_characteristics;
    own_abilities.has_eigenvectors = Law::has_eigenvectors;
    own_abilities.has_product = has_product<Law>;
    own_abilities.has_pressure = has_pressure<Law>;
    own_abilities.n_given_fields = Law::n_given_fields;
    own_abilities.flux_takes_fields = flux_takes_fields<Law>;
    own_abilities.is_well_balanced = Module::is_well_balanced;
    own_model.instruction_set = instruction_set_of<Number>();
    own_model.is_forced.fill(has_product<Law>);
    if constexpr (Law::has_eigenvectors)
      own_model.fault_in_waves = [law = law](const Components &w) {
        return fault_in_waves(law, w);
      };
    Module::describe(law, own_abilities, own_model);
  }

  int n_components() const override { return n; }
  Variables conserved_variables() const override { return law.conserved_variables(); }

  Variables primitive_variables() const override
  {
    const Variables own = law.primitive_variables();
    return own.empty() ? conserved_variables() : own;
  }

  Components to_primitive(const Components &q) const override
  {
    return to_components(law.to_primitive(to_values<n>(q)));
  }

  Components to_conserved(const Components &w) const override
  {
    return to_components(law.to_conserved(to_values<n>(w)));
  }

  bool is_admissible(const Components &q) const override
  {
    return is_finite_and_admissible(law, to_values<n>(q));
  }

  Components flux(const Components &q, const int direction) const override
  {
    return to_components(typical_law(law).flux(to_values<n>(q))[direction]);
  }

  Components speeds(const Components &q, const int direction) const override
  {
    return to_components(typical_law(law)
                             .waves(law.to_primitive(to_values<n>(q)), Values<dim>::unit(direction))
                             .speeds);
  }

  Abilities abilities() const override
  {
    Abilities result = own_abilities;
    result.has_source = has_source<Law> || formulas;
    result.has_formula_source = formulas != nullptr;
    result.has_mass_source = has_source<Law> || (formulas && !formulas->is_zero(0));
    result.source_takes_time = has_source<Law> || (formulas && formulas->uses(0));
    result.source_takes_position = has_source<Law>;
    for (int v = 0; v < dim + Law::n_given_fields && formulas; ++v)
      result.source_takes_position |= formulas->uses(1 + v + (v < dim ? 0 : 2 * n));
    return result;
  }

  const Model<dim> &model() const override { return own_model; }
  const SourceFormulas *source_formulas() const override { return formulas.get(); }

  Variables given_fields() const override
  {
    if constexpr (Law::n_given_fields > 0)
      return law.given_fields();
    else
      return {};
  }

  Components background(const Components &fields) const override
  {
    return to_components(Module::template background<Values<n>>(law, fields_from<Law>(fields)));
  }

  Components carried(const Components &q, const Components &fields,
                     const Components &there) const override
  {
    return to_components(
        Module::carried(law, to_values<n>(q), fields_from<Law>(fields), fields_from<Law>(there)));
  }

  void source(const double *places, const double time, double *rates) const override
  {
    for (int lane = 0; lane < max_lanes; lane += n_lanes<Number>) {
      const auto from = [&](const int first) {
        return
            [=](const int c) { return load_at<Number>(places + (first + c) * max_lanes + lane); };
      };
      FieldsOf<Law, Number> fields = {};
      if constexpr (Law::n_given_fields > 0)
        fields = FieldsOf<Law, Number>::from(from(dim + n));
      const auto &local = law_at(law, fields);
      const SourceTerm<std::decay_t<decltype(local)>, Number> term{
          local, formulas.get(), Values<dim, Number>::from(from(0)), fields};
      const auto rate = term(Values<n, Number>::from(from(dim)), time);
      unroll<n>([&](const int c) { store_at(rates + c * max_lanes + lane, rate[c]); });
    }
  }

  double static_pressure([[maybe_unused]] const Components &q) const override
  {
    if constexpr (has_pressure<Law>)
      return law.static_pressure(to_values<n>(q));
    else
      return 0.;
  }

  std::shared_ptr<const ConservationLaw<dim>>
  with_source(std::shared_ptr<const SourceFormulas> source) const override
  {
    const auto copy = std::make_shared<CompiledLaw>(*this);
    copy->formulas = std::move(source);
    return copy;
  }

  std::unique_ptr<Kernel<dim>> make_kernel(const Scheme &scheme) const override
  {
    return kernel_maker(law, formulas, scheme);
  }

  Model<dim> own_model;

private:
  Law law;
  std::function<KernelMaker<Law>> kernel_maker;
  Abilities own_abilities;
  std::shared_ptr<const SourceFormulas> formulas;
};

} // namespace ActiveFlux::internal
