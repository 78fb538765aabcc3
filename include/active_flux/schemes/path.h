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
/// One update of a state: `out = base_weight * base + (1 - base_weight) * advanced(in)`.
struct Stage
{
  const double *in;
  const double *base;
  double base_weight;
  double *out;
  double time, dt; ///< `time` is that of `in`.
  Limits limits;
  bool is_last;  ///< Only the last stage of a step is surveyed.
  char *limited; ///< Set to one for each point at which the safeguard acts.

  /// The prescribed states at `Path::prescribed_positions`: those that the fluxes see, and those
  /// that `out` is to have.
  const std::vector<Components> *during, *after;
};

/// The result of a stage.
template <class Number>
Number mix(const Number &advanced, const Number &base, const double base_weight)
{
  return advanced + base_weight * (base - advanced);
}

struct StageResult
{
  Survey survey;
  Components outflow; ///< What `advanced` lets out through the boundary, per time.

  void include(const StageResult &other)
  {
    survey.include(other.survey);
    outflow.resize(std::max(outflow.size(), other.outflow.size()), 0.);
    for (std::size_t c = 0; c < other.outflow.size(); ++c)
      outflow[c] += other.outflow[c];
  }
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

  /// The result is that of this rank alone.
  virtual StageResult advance(const Stage &stage) = 0;
};

/// Surveys the entries of `length` places from `first` on, which are all points or all cells.
template <int dim>
Survey survey_places(const Problem<dim> &problem, const double *state, const std::size_t first,
                     const std::size_t length)
{
  // The published time step looks at the point values only.
  const bool with_speeds = problem.scheme.safeguard || first < problem.layout.n_points();
  const auto slice = problem.layout.place(first);
  return problem.kernel.survey({state + slice.first, slice.stride, first, static_cast<int>(length)},
                               with_speeds ? problem.speeds : Speeds::none);
}

/// Surveys all that this rank owns.
template <int dim>
Survey survey_state(const Problem<dim> &problem, const double *state)
{
  Survey survey;
  std::mutex mutex;
  const auto look = [&](const std::size_t first, const std::size_t n) {
    for_each_chunk(n, 16384, [&](const std::size_t begin, const std::size_t end) {
      const Survey part =
          begin < end ? survey_places(problem, state, first + begin, end - begin) : Survey();
      const std::lock_guard lock(mutex);
      survey.include(part);
    });
  };
  look(0, problem.layout.n_points());
  look(problem.layout.n_points(), problem.layout.n_cells());
  return survey;
}

/// The general path, for any 2D mesh.
std::unique_ptr<Path<2>> make_mesh_path(const Problem<2> &problem);

/// The fast path for boxes, which cuts them into tiles.
template <int dim>
std::unique_ptr<Path<dim>> make_box_path(const Problem<dim> &problem);
} // namespace ActiveFlux::internal
