#pragma once

#include <active_flux/diffusion/weak_form.h>
#include <active_flux/operators/boundary_conditions.h>

namespace ActiveFlux::internal
{
/// How the viscous flux through a face follows from the gradient in its cell.
enum class Closure
{
  one_sided, ///< As it is: within the mesh, and at an isothermal wall.
  adiabatic, ///< Only the velocity has a normal derivative.
  open,      ///< Nothing has one.
  given,     ///< A penalty draws the variables towards those of the prescribed state.
  slip       ///< Only the normal stress is left.
};

/// A node on a side of a cell.
template <int dim>
struct FaceNode
{
  /// For each reference direction, the slots of the three nodes in line with it, and its own offset
  /// from the middle one.
  std::array<std::array<int, 3>, dim> lines;
  std::array<int, dim> offsets;

  int slot() const { return lines[0][offsets[0] + 1]; }

  NodeMetric<dim> metric;
  Values<dim> normal;   ///< Outward.
  double area;          ///< Its weight in Simpson's rule over the side.
  double inverse_width; ///< Of the cell, across the side.
  Closure closure;
  bool is_no_slip;
  int prescribed; ///< Its number among the prescribed points, if the closure is `given`.

  int cell, node; ///< NearCell::number, and the number within that cell.
  int centre;     ///< The slot of the cell.
  bool is_own;    ///< Whether this rank has the cell.

  int face;           ///< The slot of the side's flux.
  double face_weight; ///< From what leaves the cell here to that flux.
};

template <int dim>
using SideFilter = std::function<bool(const NearCell<dim> &, const typename NearCell<dim>::Side &)>;

/// The nodes of the sides that are `wanted`. A far field holds its state unless the equation is a
/// fluid, whose wakes and boundary layers must leave through it.
template <int dim>
std::vector<FaceNode<dim>> list_face_nodes(const NearCells<dim> &cells,
                                           const BoundaryConditions<dim> &conditions, bool is_fluid,
                                           const SideFilter<dim> &wanted);

/// The integral of `G.n` over the part of its side that a node stands for. `read(slot)` gives the
/// variables of the terms, and `given(number)` those of a prescribed state, if there is one.
template <class Terms, int dim, class Read, class Given>
auto flux_at(const Terms &terms, const FaceNode<dim> &node, const Geometry geometry,
             const Read &read, const Given &given)
{
  using Variables = Values<Terms::n_variables>;
  using State = Values<Terms::n_components>;
  const bool is_closed = node.closure == Closure::slip || node.closure == Closure::adiabatic;
  if (!Terms::is_fluid && is_closed)
    return State::zero();

  std::array<Variables, 3 * dim + 1> w;
  unroll<3 * dim>([&](const int i) { w[i] = read(node.lines[i / 3][i % 3]); });
  Variables &here = w.back() = read(node.slot());
  if constexpr (Terms::is_carried)
    restrain_densities(w);

  const auto metric = general_metric<dim>([&](int) { return node.metric; }, geometry);
  std::array<Variables, dim> slopes, gradient;
  unroll<dim>([&](const int d) {
    slopes[d] = slope_at(node.offsets[d], w[3 * d], w[3 * d + 1], w[3 * d + 2]);
  });
  unroll<dim>([&](const int d) { gradient[d] = metric.derivative(0, slopes, d); });

  Variables jump = -along(gradient, node.normal);
  if (node.closure == Closure::one_sided)
    jump = Variables::zero();
  else if (node.closure == Closure::given)
    jump = given(node.prescribed)
               ? tuning::boundary_penalty * node.inverse_width * (*given(node.prescribed) - here)
               : jump;
  if constexpr (Terms::is_fluid)
    unroll<Terms::n_momenta>([&](const int d) { jump[1 + d] = is_closed ? 0. : jump[1 + d]; });
  unroll<dim>([&](const int d) { gradient[d] += node.normal[d] * jump; });

  auto flux = terms.flux(here, gradient);
  if constexpr (Terms::has_hoop_stress)
    terms.add_hoop_strain(here, gradient, node.metric.inverse_radius, metric.radial_power, flux);
  State through = node.area * along(flux, node.normal);
  if constexpr (Terms::is_fluid)
    if (node.closure == Closure::slip) {
      const double pull = dot(through.template part<dim>(1), node.normal);
      through =
          State::from([&](int c) { return c < 1 || c > dim ? 0. : pull * node.normal[c - 1]; });
    }
  return through;
}
} // namespace ActiveFlux::internal
