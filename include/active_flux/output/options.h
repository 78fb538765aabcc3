#pragma once

#include <active_flux/measurement/gauge.h>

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

/// Where a 2D mesh lies on the earth.
struct Georeference
{
  /// The reference system in WKT, as the text of a `.prj` file, or as in `EPSG:32632`. Without one,
  /// the maps state none.
  std::string system = {};

  /// The position (x, y) has the coordinates (t0 + t1 x + t2 y, t3 + t4 x + t5 y) in that system.
  std::array<double, 6> transform = {0., 1., 0., 0., 0., 1.};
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

  /// Whether `record` writes `history.csv`. It does in any case if one of the next four is given.
  bool has_history = false;
  std::vector<Position<dim>> probes = {};
  std::vector<Integral> integrals = {};
  std::vector<Force> forces = {};

  /// What the steps move through each goes into `history.csv`, as `flux_depth_NAME` and so on.
  std::vector<Gauge<dim>> fluxes = {};

  /// Built-in variables, and those of Solver::define_variable, for snapshots, tables and probes.
  std::vector<std::string> variables = {};

  /// If `write_maps` is to be called, this should be set. A file of someone else's that the maps
  /// would replace is then refused at the start.
  bool has_maps = false;
  Georeference georeference = {};
};
} // namespace ActiveFlux
