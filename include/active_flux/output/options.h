#pragma once

#include <active_flux/base/components.h>

#include <filesystem>
#include <string>
#include <vector>

namespace ActiveFlux
{
/// How the snapshots for ParaView are stored.
enum class Format
{
  vtu, ///< `solution-00000.vtu` and so on, listed in `solution.pvd`.
  hdf5 ///< `solution-00000.h5` and so on, listed in `solution.xdmf`.
};

/// What an Output writes. The members are parameters of the subsection `Output`.
template <int dim>
struct OutputOptions
{
  /// A function of the position, the time and the conserved variables, whose integral goes into
  /// `history.csv`. It may be called from several threads.
  struct Integral
  {
    std::string name;
    std::function<double(const Position<dim> &, double, const Components &)> integrand;
  };

  /// A boundary whose force goes into `history.csv`, as `force_x_NAME` and so on.
  struct Force
  {
    std::string name;
    unsigned int id;
  };

  std::filesystem::path directory = "output";
  Format format = Format::vtu;

  /// Whether a run that does not resume may remove a checkpoint from the directory.
  bool overwrites = false;

  /// Whether `record` writes `history.csv`. It does in any case if one of the next three is given.
  bool has_history = false;
  std::vector<Position<dim>> probes = {};
  std::vector<Integral> integrals = {};
  std::vector<Force> forces = {};
};
} // namespace ActiveFlux
