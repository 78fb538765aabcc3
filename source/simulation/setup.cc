#include <active_flux/base/geometry.h>
#include <active_flux/base/world.h>
#include <active_flux/discretization/piecewise_field.h>
#include <active_flux/equations/exact/box_problem.h>
#include <active_flux/equations/model.h>
#include <active_flux/input/expression.h>
#include <active_flux/input/text.h>
#include <active_flux/refinement/criteria/indicator.h>
#include <active_flux/simulation/setup.h>
#include <active_flux/simulation/terrain.h>

#include <boost/algorithm/string/join.hpp>

namespace ActiveFlux::internal
{
namespace
{
/// The variables of an expression in the position and one more.
std::vector<std::string> position_and(const std::string &name, const int dim)
{
  std::vector<std::string> names = {name, "x", "y", "z"};
  names.resize(1 + dim);
  return names;
}

template <int dim>
Expression::Arguments arguments(const Position<dim> &x, const double other)
{
  Expression::Arguments result = {other};
  std::copy(x.begin(), x.end(), result.begin() + 1);
  return result;
}

/// The constants of the subsection that a parameter is in.
Constants constants_of(const Parameters &parameters, const std::string &path,
                       const FunctionParameters &function)
{
  const Constants shared = parameters.constants();
  return blaming(path.substr(0, path.find('/')) + "/Function constants",
                 [&] { return to_constants(function.constants, shared); });
}

/// An expression in space and time.
template <int dim>
TimeField<dim> parse(const std::string &path, const std::string &formulas,
                     const Constants &constants, const std::vector<Component> &components)
{
  using Names = std::vector<std::string>;
  const Expression expression =
      blaming(path, [&] { return Expression(formulas, position_and("t", dim), constants); });

  if (expression.n_components() != static_cast<int>(components.size())) {
    Names names;
    for (const Component &component : components)
      names.push_back(component.name);
    throw InputError(text("expected ", names.size(),
                          names.size() > 1 ? " components" : " component", " (",
                          boost::join(names, "; "), "), but found ", expression.n_components()),
                     path);
  }
  return [expression, path](const Position<dim> &x, const double t) {
    return blaming(path, [&] { return expression(arguments<dim>(x, t)); });
  };
}

template <int dim>
TimeField<dim> parse(const Parameters &parameters, const std::string &path,
                     const FunctionParameters &function, const std::vector<Component> &components)
{
  return parse<dim>(path, function.expression, constants_of(parameters, path, function),
                    components);
}

/// For formulas that `parse` has accepted.
bool depends_on_time(const std::string &formulas, const Constants &constants, const int dim)
{
  return Expression(formulas, position_and("t", dim), constants).uses(0);
}

template <int dim>
auto parse_boundary_ids(const Parameters &parameters, BoundaryNames &names)
{
  const std::string path = "Mesh/Boundary ids";
  const Expression expression = blaming(path, [&] {
    return Expression(parameters.mesh.boundary_ids, position_and("id", std::max(dim, 2)),
                      names.constants_for(parameters.mesh.boundary_ids, parameters.constants()));
  });
  return [=](const Position<dim> &x, const unsigned int id) {
    const double value = blaming(path, [&] { return expression(arguments<dim>(x, id))[0]; });
    if (!(value >= 0. && value < 1e9 && value == std::round(value)))
      throw InputError(text("gives ", value, " at ", describe(x), ", which is no boundary id"),
                       path);
    return static_cast<unsigned int>(value);
  };
}

template <int dim>
std::function<bool(const Position<dim> &)> parse_mask(const Parameters &parameters)
{
  const std::string path = "Mesh/Mask";
  const std::string &formula = parameters.mesh.mask;
  const auto condition = parse<dim>(path, formula, parameters.constants(), {{"condition", {}, -1}});
  if (depends_on_time(formula, parameters.constants(), dim))
    throw InputError("the mask may not depend on the time", path);
  return [=](const Position<dim> &x) {
    const double value = condition(x, 0.)[0];
    if (std::isnan(value))
      throw InputError("is not a number at " + describe(x), path);
    return value != 0.;
  };
}

template <int dim>
typename Adaptivity<dim>::Rule parse_level(const Parameters &parameters, const std::string &path,
                                           const std::string &formula)
{
  if (formula.empty())
    return {};
  const TimeField<dim> field =
      parse<dim>(path, formula, parameters.constants(), {{"level", {}, -1}});
  return {[field](const Position<dim> &x, const double t) { return field(x, t)[0]; },
          !depends_on_time(formula, parameters.constants(), dim)};
}

/// The jump that stands in for missing initial data.
std::string default_jump(const std::vector<Component> &components)
{
  std::string formulas = "if(x<0.5, 1, 0.125)";
  for (std::size_t c = 1; c < components.size(); ++c)
    formulas += components[c].direction >= 0 ? "; 0" : "; if(x<0.5, 1, 0.1)";
  return formulas;
}

/// Converts primitive data, and refuses those that are not admissible.
template <int dim>
TimeField<dim> admissible(const std::shared_ptr<const ConservationLaw<dim>> &law,
                          const TimeField<dim> &primitive, const DataRule &rule,
                          const std::string &path)
{
  return [=](const Position<dim> &x, const double t) {
    Components w = primitive(x, t);
    Components q = state_at<dim>(*law, w, x, rule);
    if (law->is_admissible(q))
      return q;
    const std::string fault = describe_fault<dim>(*law, w, x);
    if (t > 0.)
      throw RunError(text("at t = ", t, ", in the prescribed state, ", fault));
    throw InputError(fault, path);
  };
}

/// Asks for the end time at the start, so that data which end too early are refused at once.
template <int dim>
TimeField<dim> looking_ahead(const TimeField<dim> &field, const double end_time)
{
  return [=](const Position<dim> &x, const double t) {
    if (t == 0.)
      field(x, end_time);
    return field(x, t);
  };
}

template <int dim>
Laws::Profile<dim> parse_sponge(const Parameters &parameters)
{
  const std::string path = "Boundary/Sponge";
  const std::string &formula = parameters.boundary.sponge;
  if (formula.empty())
    return {};
  const Constants constants = constants_of(parameters, path, parameters.boundary.state);
  const TimeField<dim> rate = parse<dim>(path, formula, constants, {{"rate", {}, -1}});
  if (depends_on_time(formula, constants, dim))
    throw InputError("the rate may not depend on the time", path);
  return [rate](const Position<dim> &x) { return rate(x, 0.)[0]; };
}

/// A formula in the time, which knows the `id` of the side and the names of physical groups.
std::function<double(unsigned int, double)> parse_discharge(const Parameters &parameters,
                                                            BoundaryNames &names)
{
  const std::string path = "Boundary/Discharge";
  const std::string &formula = parameters.boundary.discharge;
  if (formula.empty())
    return {};
  const Expression total = blaming(path, [&] {
    const Constants constants = constants_of(parameters, path, parameters.boundary.state);
    return Expression(formula, {"t", "id"}, names.constants_for(formula, constants));
  });
  if (total.n_components() != 1)
    throw InputError("expected one formula, such as `if(id == 0, 5, 2)` for two inlets", path);
  return [=, end_time = parameters.end_time](const unsigned int id, const double t) {
    return blaming(path, [&] {
      // Data that end too early are refused at once.
      if (t == 0.)
        total({end_time, 1. * id});
      return total({t, 1. * id})[0];
    });
  };
}

/// Formulas for the `n` numbers that a viscous wall takes. They know `id` too.
template <int dim, int n>
std::function<std::array<double, n>(unsigned int, const Position<dim> &, double)>
parse_wall_data(const Parameters &parameters, BoundaryNames &names, const std::string &path,
                const std::string &formulas)
{
  if (formulas.empty())
    return {};
  std::vector<std::string> variables = position_and("t", dim);
  variables.emplace_back("id");
  const Expression data = blaming(path, [&] {
    const Constants constants = constants_of(parameters, path, parameters.boundary.state);
    return Expression(formulas, variables, names.constants_for(formulas, constants));
  });
  if (data.n_components() != n)
    throw InputError(text("expected ", n, n > 1 ? " formulas, one for each direction" : " formula",
                          ", but found ", data.n_components()),
                     path);
  return [=](const unsigned int id, const Position<dim> &x, const double t) {
    Expression::Arguments all = arguments<dim>(x, t);
    all[1 + dim] = id;
    return to_position(to_values<n>(blaming(path, [&] { return data(all); })));
  };
}

template <int dim>
void parse_viscous_walls(const Parameters &parameters, BoundaryNames &names,
                         Boundaries<dim> &boundaries)
{
  const BoundaryParameters &given = parameters.boundary;
  boundaries.wall_velocity =
      parse_wall_data<dim, dim>(parameters, names, "Boundary/Wall velocity", given.wall_velocity);
  if (const auto temperature = parse_wall_data<dim, 1>(
          parameters, names, "Boundary/Wall temperature", given.wall_temperature))
    boundaries.wall_temperature = [=](const auto &...place) { return temperature(place...)[0]; };
  if (boundaries.wall_velocity && !has_kind(boundaries, is_no_slip))
    warn(
        "Boundary/Wall velocity has no effect, since no boundary is no-slip or an isothermal-wall");
  if (boundaries.wall_temperature && !has_kind(boundaries, is_isothermal))
    warn("Boundary/Wall temperature has no effect, since no boundary is an isothermal-wall");
}

template <int dim>
Boundaries<dim> parse_boundaries(const Parameters &parameters, const NamedLaw<dim> &equation,
                                 const Field<dim> &initial_state, BoundaryNames &names)
{
  const Laws::Pointer<dim> law = equation.law;
  Boundaries<dim> boundaries = {
      parameters.boundary.default_kind,
      blaming("Boundary/Conditions", [&] { return names.conditions(parameters.boundary); })};
  boundaries.sponge = parse_sponge<dim>(parameters);
  boundaries.discharge = parse_discharge(parameters, names);
  parse_viscous_walls(parameters, names, boundaries);
  const bool are_others_steady =
      !mentions(parameters.boundary.discharge + ';' + parameters.boundary.wall_velocity + ';' +
                    parameters.boundary.wall_temperature,
                "t");
  const std::string &formulas = parameters.boundary.state.expression;
  if (formulas.empty()) {
    if (!has_kind(boundaries, needs_own_state))
      boundaries.prescribed_state = [=](const Position<dim> &x, double) {
        return initial_state(x);
      };
    boundaries.is_steady = are_others_steady;
    return boundaries;
  }

  const std::string path = "Boundary/Function expression";
  const Constants constants = blaming(path, [&] {
    return names.constants_for(formulas, constants_of(parameters, path, parameters.boundary.state));
  });
  const std::vector<Component> components = unknowns_among(law->primitive_variables(), *law);
  const DataRule rule = equation.data_rule, discharge_rule = equation.discharge_rule;
  const bool has_data = !parameters.data.empty();
  const double end_time = parameters.end_time;
  const auto state_on = [=](const unsigned int id) {
    Constants with_id = constants;
    with_id.emplace("id", id);
    const TimeField<dim> state = parse<dim>(path, formulas, with_id, components);
    return admissible(law, has_data ? looking_ahead<dim>(state, end_time) : state,
                      boundaries.kind_of(id) == BoundaryKind::discharge ? discharge_rule : rule,
                      path);
  };
  boundaries.prescribed_state = state_on(0);
  // `id` is a constant to the formulas, so one that is steady for one id need not be so for all.
  if (mentions(formulas, "id") || boundaries.discharge)
    boundaries.prescribed_state_on = state_on;
  boundaries.is_steady = are_others_steady && (boundaries.prescribed_state_on
                                                   ? !mentions(formulas, "t")
                                                   : !depends_on_time(formulas, constants, dim));
  return boundaries;
}

template <int dim>
Field<dim> built_in_solution(const Parameters &parameters, const NamedLaw<dim> &equation,
                             const Boundaries<dim> &boundaries, const Field<dim> &data)
{
  if (parameters.end_time == 0.)
    return data;
  if (!parameters.mesh.is_box() || !(parameters.mesh.boundary_ids + parameters.mesh.mask).empty())
    throw InputError("the mesh or its boundary ids are not those of a box");
  if (parameters.mesh.geometry != Geometry::planar)
    throw InputError("the geometry is not planar");
  if (equation.law->abilities().has_source || boundaries.sponge)
    throw InputError("the equation has a source");
  if (equation.law->abilities().has_diffusion)
    throw InputError("the equation has viscous terms");
  if (equation.law.get() != &equation.law->bare())
    throw InputError("the equation has tracers, or a bed, a potential or another given field");
  if (equation.data_rule)
    throw InputError("the data are not given in the primitive variables");
  BoxProblem<dim> problem = {*equation.law,
                             data,
                             per_direction<dim>(parameters.mesh.lower_corner, "Mesh/Lower corner"),
                             per_direction<dim>(parameters.mesh.upper_corner, "Mesh/Upper corner"),
                             {}};
  for (int side = 0; side < 2 * dim; ++side) {
    problem.sides[side] = boundaries.kind_of(side);
    if (takes_data(problem.sides[side]))
      throw InputError("a boundary is prescribed");
  }
  if (const auto &solve_exactly = equation.law->model().solve_exactly)
    return solve_exactly(problem, parameters.end_time);
  if constexpr (dim == 1)
    if (equation.riemann_solver)
      return solve_riemann_problems(problem, equation.riemann_solver, parameters.end_time);
  throw InputError("there is none for this equation");
}
} // namespace

template <int dim>
Setup<dim>::Setup(const Parameters &parameters) : names(parameters)
{
  const NamedLaw<dim> equation = find_law<dim>(parameters);
  law = equation.law;
  flux_formulas = equation.flux_formulas;
  warn_of_degrees(parameters);

  // This finds the faults that do not depend on the mesh before that is built.
  resolve(scheme = parameters.scheme, law->abilities());
  const std::vector<Component> components = unknowns_among(law->primitive_variables(), *law);
  const auto at_time = [](const TimeField<dim> &f, const double t) -> Field<dim> {
    return [=](const Position<dim> &x) { return f(x, t); };
  };

  const std::string initial_path = "Initial condition/Function expression";
  FunctionParameters initial = parameters.initial_condition;
  if (const std::string &given = equation.default_data; initial.expression.empty()) {
    initial.expression = given.empty() ? default_jump(components) : given;
    for (int t = 0; t < law->abilities().n_tracers && !given.empty(); ++t)
      initial.expression += "; 0";
  }
  const DataRule &rule = equation.data_rule;
  const TimeField<dim> data = parse<dim>(parameters, initial_path, initial, components);
  initial_state = at_time(admissible(law, data, rule, initial_path), 0.);
  if (n_unknowns(*law) == law->n_components()) {
    const Expression formulas(initial.expression, position_and("t", dim),
                              constants_of(parameters, initial_path, initial));
    initial_state = PiecewiseField<dim>{
        initial_state, [formulas](const Position<dim> &lower, const Position<dim> &upper) {
          return formulas.is_constant_between(arguments<dim>(lower, 0.), arguments<dim>(upper, 0.));
        }};
  }

  boundaries = parse_boundaries<dim>(parameters, equation, initial_state, names);
  output = wanted_output(parameters, *law, names);

  const RefinementParameters &refinement = parameters.refinement;
  adaptivity = {refinement.levels,
                refinement.tolerance,
                split_list(refinement.variables, ','),
                static_cast<std::size_t>(refinement.maximum_cells),
                parse_level<dim>(parameters, "Refinement/Minimum level", refinement.minimum_level),
                parse_level<dim>(parameters, "Refinement/Maximum level", refinement.maximum_level),
                parameters.end_time};
  find_variables(*law, adaptivity.variables);

  using Solver = ExactSolutionParameters::Solver;
  const ExactSolutionParameters &exact = parameters.exact_solution;
  Field<dim> primitive;
  if (!exact.state.expression.empty())
    primitive = at_time(
        parse<dim>(parameters, "Exact solution/Function expression", exact.state, components),
        parameters.end_time);
  else if (exact.solver != Solver::none)
    try {
      primitive = built_in_solution<dim>(parameters, equation, boundaries, at_time(data, 0.));
    } catch (const InputError &error) {
      if (exact.solver == Solver::built_in && error.parameter.empty())
        throw InputError(text("no built-in solver applies: ", error.what()),
                         "Exact solution/Solver");
      if (!error.parameter.empty())
        throw;
    }
  if (primitive)
    exact_state = [law = law, primitive, rule](const Position<dim> &x) {
      Components w = primitive(x);
      return state_at<dim>(*law, w, x, rule);
    };

  if (!parameters.mesh.mask.empty())
    mask = parse_mask<dim>(parameters);
  if (!parameters.mesh.boundary_ids.empty())
    relabel = parse_boundary_ids<dim>(parameters, names);

  in_region = [](const Position<dim> &) { return true; };
  if (!exact.region.empty())
    in_region = [f = parse<dim>(parameters, "Exact solution/Region",
                                {exact.state.constants, exact.region}, {{"condition", {}, -1}})](
                    const Position<dim> &x) { return f(x, 0.)[0] != 0.; };
}

template struct Setup<1>;
template struct Setup<2>;
template struct Setup<3>;
} // namespace ActiveFlux::internal
