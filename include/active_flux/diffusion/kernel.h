#pragma once

#include <active_flux/diffusion/face_nodes.h>
#include <active_flux/diffusion/space.h>
#include <active_flux/equations/diffusion_law.h>

namespace ActiveFlux::internal
{
/// What diffuses: the state of an equation, or a tracer in its `fluid`.
struct Diffused
{
  Array values, fluid;
};

/// A sum of arrays of rates, each times a length of time.
struct Increment
{
  struct Term
  {
    Array rates;
    double length;
  };

  boost::container::static_vector<Term, 7> terms;
  bool changes_points = true; ///< Else only the averages.
};

/// What the limiter notes of the limited component in each cell.
struct Shortfalls
{
  Array excess;               ///< What it has cut off from the change.
  std::array<Array, 2> rooms; ///< What the cell can still give, and take.
};

/// The vectorised loops of some viscous terms. In the arrays of their `variables`, and at first in
/// those of the `rates`, the slot of a cell stands for its centre.
template <int dim>
class DiffusionKernel
{
public:
  /// See diffusion/terms.h.
  struct Traits
  {
    int n_components, n_variables, n_momenta, limited_component;
    bool is_carried, is_fluid, has_hoop_stress;
  };

  virtual ~DiffusionKernel() = default;
  virtual Traits traits() const = 0;

  /// It also clears the `rates` on a box, unless they are empty.
  virtual void find_variables(const DiffusionSpace<dim> &, const Diffused &, const Array &variables,
                              const Array &rates) const = 0;

  /// See `integrate` of the two assemblies.
  virtual void integrate(const DiffusionSpace<dim> &, const Array &variables,
                         const Array &target) const = 0;

  /// Puts `flux_at` for each node into the slot with its number. The concentration of a tracer is a
  /// `component` of the `prescribed` states. If these are empty, no side holds a state.
  virtual void find_face_fluxes(const std::vector<FaceNode<dim>> &, Geometry,
                                const Array &variables, const Array &prescribed, int component,
                                const Array &fluxes) const = 0;

  /// See TableAssembly::gather.
  virtual void gather(const DiffusionSpace<dim> &, const Array &integrals,
                      const Array &rates) const = 0;

  /// Replaces the rates of the centres by those of the averages.
  virtual void average(const DiffusionSpace<dim> &, const Array &rates) const = 0;

  /// Gives each cell its largest conductance, and a bound for the rates at which modes decay in it.
  /// That is NaN if the conductance at one of its points is negative or NaN.
  virtual void measure(const DiffusionSpace<dim> &, const Diffused &, const Array &variables,
                       const Array &conductances, const Array &decay_rates) const = 0;

  virtual void add(const DiffusionSpace<dim> &, const Increment &, const Array &values) const = 0;

  /// The same with the limiter. Returns whether an average of this rank has an excess.
  virtual bool add(const DiffusionSpace<dim> &, const Increment &, const Diffused &,
                   const Range &bounds, const Shortfalls &) const = 0;
};
} // namespace ActiveFlux::internal
