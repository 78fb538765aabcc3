#pragma once

#include <active_flux/base/threads.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/layout.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/schemes/conservation_law.h>
#include <active_flux/schemes/kernel.h>

#include <mutex>

namespace ActiveFlux::internal
{
/// A path keeps this many states, in the order that suits its loops. They are its registers.
inline int n_registers(const Scheme &scheme)
{
  return scheme.evolution == Evolution::flux_splitting ? 3 : 2;
}

/// One update between registers: `out = base_weight * base + (1 - base_weight) * advanced(in)`.
struct Stage
{
  int in, base, out;
  double base_weight;

  double time, dt; ///< `time` is that of `in`.
  Limits limits;
  bool is_last;  ///< Only the last stage of a step is surveyed.
  char *limited; ///< Set to one for each point at which the safeguard acts.

  /// The prescribed states at `Path::prescribed_positions`: those that the fluxes see, and those
  /// that `out` is to have.
  const std::vector<Components> *during, *after;
};

/// Turns `length` advanced values of each of `n` components into the result of a stage. The length
/// is rounded up to whole packs.
inline void mix(double *values, const double *base, const double base_weight, const int length,
                const int n, const std::ptrdiff_t stride)
{
  for (int i = 0; base_weight > 0. && i < length; i += n_lanes<Pack>)
    for (std::ptrdiff_t entry = i; entry < n * stride; entry += stride) {
      const Pack advanced = load_at<Pack>(values + entry);
      store_at(values + entry, advanced + base_weight * (load_at<Pack>(base + entry) - advanced));
    }
}

struct StageResult
{
  Survey survey;
  Components outflow; ///< What `advanced` lets out through the boundary, per time.
};

/// What a path needs to know. All of it outlives the path.
template <int dim>
struct Problem
{
  const Layout<dim> &layout;
  const ConservationLaw<dim> &law;
  const Boundaries<dim> &boundaries;
  const Scheme &scheme;
  const Kernel<dim> &kernel;
  Speeds speeds;
};

/// A way to take a kernel over a mesh.
template <int dim>
class Path
{
public:
  virtual ~Path() = default;

  virtual const std::vector<Position<dim>> &prescribed_positions() const = 0;

  /// Gives all copies of a point the same value, if `advance` relies on that.
  virtual void equalise_copies(double * /*state*/) {}

  /// Copy between the locally owned entries of a state and a register.
  virtual void load(const double *state, int target) = 0;
  virtual void store(int source, double *state) const = 0;

  /// The result is that of this rank alone.
  virtual StageResult advance(const Stage &stage) = 0;
};

/// Surveys states that are all of points or all of cells.
template <int dim>
Survey survey_run(const Problem<dim> &problem, const StateRun &run, const bool are_points)
{
  // The published time step looks at the point values only.
  return problem.kernel.survey(run, problem.scheme.safeguard || are_points ? problem.speeds
                                                                           : Speeds::none);
}

/// Joins the surveys `look(first, length)` of the parts of `n_states`, on several threads.
template <class Function>
Survey survey_in_parts(const std::size_t n_states, const std::size_t part, const Function &look)
{
  Survey total;
  std::mutex mutex;
  for_each_chunk(n_states, 16384, [&](const std::size_t begin, const std::size_t end) {
    Survey survey;
    for (std::size_t first = begin; first < end; first += part)
      survey.include(look(first, static_cast<int>(std::min(part, end - first))));
    const std::lock_guard lock(mutex);
    total.include(survey);
  });
  return total;
}

/// The general path, for any 2D mesh.
std::unique_ptr<Path<2>> make_mesh_path(const Problem<2> &problem);

/// The fast path for boxes, which cuts them into tiles.
template <int dim>
std::unique_ptr<Path<dim>> make_box_path(const Problem<dim> &problem);
} // namespace ActiveFlux::internal
