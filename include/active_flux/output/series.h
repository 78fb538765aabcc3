#pragma once

#include <active_flux/output/directory.h>
#include <active_flux/output/options.h>
#include <active_flux/output/run_state.h>
#include <active_flux/output/snapshot.h>

namespace ActiveFlux::internal
{
/// An XML file that lists snapshots. It grows in place, so that adding one costs the same however
/// many there are. All ranks take part in each call, and the root writes.
class SeriesIndex
{
public:
  /// An entry starts with the tag `first_tag`, and `closing` follows the last one.
  SeriesIndex(OutputDirectory &directory, std::string name, std::string first_tag,
              std::string closing);

  /// Replaces the file by a whole one.
  void write(const std::string &xml);

  /// Adds the entries of a whole file.
  void append(const std::string &xml);

  /// Drops all entries but the first `n` from the file that an earlier part of the run has written.
  void keep(std::size_t n);

private:
  /// Where the entries of a whole file end.
  std::size_t end_in(const std::string &xml) const;

  OutputDirectory &directory;
  const std::string name, first_tag, closing;
  std::optional<std::size_t> end; ///< Of the entries in the file.
};

/// The snapshots of a run, with `solution.pvd` and `solution.xdmf`. All ranks take part in each
/// call.
class Series
{
public:
  /// Continues a `list`, which must outlive it, as must the directory.
  Series(OutputDirectory &directory, SnapshotList &list);

  template <int dim>
  void add(const Snapshot<dim> &snapshot, Format format, double time);

private:
  OutputDirectory &directory;
  SnapshotList &list;
  SeriesIndex pvd, xdmf;
};
} // namespace ActiveFlux::internal
