#pragma once

#include <active_flux/equations/conservation_law.h>
#include <active_flux/laws/compiled_kernel.h>

namespace ActiveFlux::internal
{
template <class Law, class Number>
class CompiledLaw : public ConservationLaw<Law::dimension>
{
  static constexpr int dim = Law::dimension;
  static constexpr int n = Law::n_components;
  static_assert(n <= max_components, "a system can have at most 16 components");

public:
  explicit CompiledLaw(Law equation) : law(std::move(equation))
  {
    check_variables("conserved_variables", law.conserved_variables(), dim, n);
    check_variables("primitive_variables", CompiledLaw::primitive_variables(), dim, n);
    if constexpr (Law::n_given_fields > 0)
      check_variables("given_fields", law.given_fields(), dim, Law::n_given_fields);
    for (const Variable &variable : law.conserved_variables())
      n_vectors += variable.kind == Variable::vector ? 1 : 0;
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
    Abilities result = {dim,
                        Law::is_scalar_law,
                        has_characteristic_variables<Law>,
                        Law::has_eigenvectors,
                        has_source<Law> || formulas,
                        has_pressure<Law>,
                        n_vectors};
    if constexpr (has_fluid_model<Law>)
      result.fluid = law.fluid_model();
    result.has_mass_source = has_source<Law> || (formulas && !formulas->is_zero(0));
    result.source_takes_time = has_source<Law> || (formulas && formulas->uses(0));
    result.source_takes_position = has_source<Law>;
    for (int v = 0; v < dim + Law::n_given_fields && formulas; ++v)
      result.source_takes_position |= formulas->uses(1 + v + (v < dim ? 0 : 2 * n));
    result.n_given_fields = Law::n_given_fields;
    result.flux_takes_fields = flux_takes_fields<Law>;
    result.is_balanced = is_balanced<Law>;
    result.has_shores = has_shores<Law>;
    result.has_energy = has_energy<Law>;
    return result;
  }

  Variables given_fields() const override
  {
    if constexpr (Law::n_given_fields > 0)
      return law.given_fields();
    else
      return {};
  }

  Components background([[maybe_unused]] const Components &fields) const override
  {
    if constexpr (is_balanced<Law>)
      return to_components(law.background(fields_from<Law>(fields)));
    else
      return Components(n, 0.);
  }

  Components carried(const Components &q, const Components &fields,
                     const Components &there) const override
  {
    return to_components(
        internal::carried(law, to_values<n>(q), fields_from<Law>(fields), fields_from<Law>(there)));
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
    return std::make_unique<CompiledKernel<Law, Number>>(law, formulas, scheme);
  }

private:
  Law law;
  int n_vectors = 0;
  std::shared_ptr<const SourceFormulas> formulas;
};

/// Compiles all schemes for an equation that knows its waves.
template <class Number = Pack, class Law>
std::shared_ptr<const ConservationLaw<Law::dimension>> compile(const Law &law)
{
  return std::make_shared<CompiledLaw<Law, Number>>(law);
}
} // namespace ActiveFlux::internal
