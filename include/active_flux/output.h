#pragma once

#include <active_flux/output/options.h>
#include <active_flux/output/snapshot_frame.h>
#include <active_flux/solver.h>

#include <filesystem>

namespace ActiveFlux
{

/// Writes the files of a run as the `active-flux` program does, and resumes a run from them:
///
///     Output<2> output(solver, {"results"});
///     double time = resumes ? output.resume(state) : 0.;
///     if (!resumes)
///       solver.interpolate(initial_data, state);
///     time = solver.advance(state, time, end_time);
///     output.write_snapshot(state, time);
///     output.save(state, time);
///
/// No file is touched before the first one is written. Then a new run removes what earlier runs
/// have written to the directory, and a resumed one continues their files. Times cannot be
/// negative. All ranks take part in each call, and get the same errors.
template <int dim>
class Output
{
public:
  /// The solver must outlive it, and must have its Adaptivity and its own variables, if any, and
  /// its initial mesh.
  explicit Output(Solver<dim> &solver, OutputOptions<dim> options = {});
  ~Output();

  /// Adds the state to the series of snapshots, unless that has reached this time already.
  template <class VectorType>
  void write_snapshot(const VectorType &state, const double time)
  {
    add_snapshot(state, time);
  }

  /// Adds rows to `history.csv` and `probes.csv`, unless they have reached this time already. This
  /// may also be called from the `keep_going` of Solver::advance. Fluxes are those of the latest
  /// step; a row from before the first step waits for the fluxes of that one.
  template <class VectorType>
  void record(const VectorType &state, const double time)
  {
    add_rows(state, time);
  }

  /// Writes `averages.csv` and `points.csv`.
  template <class VectorType>
  void write_tables(const VectorType &state)
  {
    make_tables(state);
  }

  /// Writes each maximum, its time and the arrival time as a GeoTIFF file, such as `depth_max.tif`.
  /// This needs a 2D mesh, and GDAL.
  template <class VectorType>
  void write_maps(const VectorType &state)
  {
    make_maps(state);
  }

  /// Writes a file of your own, so that it is never seen in part. Only the first rank calls
  /// `content`.
  void write_file(const std::string &name, const std::function<void(std::ostream &)> &content);

  /// Waits until the rows of `record` are on the disk. Throws a RunError if any could not be
  /// written.
  void flush();

  /// Writes `checkpoint.bin`, with the mesh, the state, and the history and maxima of the solver.
  template <class VectorType>
  void save(const VectorType &state, const double time)
  {
    make_checkpoint(state, time);
  }

  /// Gives the solver and the state what the checkpoint holds, and returns its time. The mesh must
  /// be the one with which that run began, on any number of ranks; it is refined here. Throws an
  /// InputError if there is no checkpoint, or if it is damaged or of another problem.
  template <class VectorType>
  double resume(VectorType &state)
  {
    return load(internal::StateHandle<dim>(state));
  }

  /// Whether the directory holds a checkpoint.
  bool can_resume() const;

  /// Whether a file of `record` has no rows yet, as at the start of a new run.
  bool lacks_rows();

  /// The origin and the units of the latest snapshot; nothing before the first.
  std::optional<SnapshotFrame> frame() const;

  /// Names and values that say which problem is solved. They are saved, and `resume` refuses a
  /// checkpoint that has others. Only those of the first rank count.
  std::map<std::string, std::string> problem;

  /// Numbers of your own, which are saved. `resume` replaces those whose names the checkpoint has.
  std::map<std::string, std::vector<double>> notes;

private:
  void add_snapshot(const internal::StateView &state, double time);
  void add_rows(const internal::StateView &state, double time);
  void make_tables(const internal::StateView &state);
  void make_maps(const internal::StateView &state);
  void make_checkpoint(const internal::StateView &state, double time);
  double load(const internal::StateHandle<dim> &state);

  class Files;
  std::unique_ptr<Files> files;
};
} // namespace ActiveFlux
