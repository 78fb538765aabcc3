#pragma once

#include <active_flux/base/exceptions.h>

#include <deal.II/base/function.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <filesystem>

/// The meshes and data that a parameter file can name, for programs. A bad file is an InputError.
namespace ActiveFlux
{
/// What a Gmsh file gives besides its cells.
template <int dim>
struct GmshMesh
{
  /// Give it to the Solver. Only this tells where the curved cells of the file lie.
  std::shared_ptr<const dealii::Mapping<dim>> mapping;

  /// Of the physical curves, or in 3D surfaces, by their names.
  std::map<std::string, dealii::types::boundary_id> boundary_ids;
};

/// Fills an empty Triangulation in 2D or 3D, serial or distributed, as `Mesh/File` does; see
/// doc/meshes.md. Every rank reads the file.
template <int dim>
GmshMesh<dim> read_gmsh(const std::filesystem::path &path,
                        dealii::Triangulation<dim> &triangulation);

/// A table or a raster as a function of `n` arguments, as `Data/Files` reads it; see doc/data.md.
/// If the file has several columns of values or bands, `column` is the name or the number of one.
/// The function may be called from several threads. Outside of the data and in a gap, it throws an
/// InputError.
template <int n>
dealii::ScalarFunctionFromFunctionObject<n> read_data(const std::filesystem::path &path,
                                                      const std::string &column = {});
} // namespace ActiveFlux
