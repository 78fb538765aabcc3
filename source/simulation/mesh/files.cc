#include <active_flux/discretization/points.h>
#include <active_flux/files.h>
#include <active_flux/input/data/data_file.h>
#include <active_flux/simulation/mesh/coarse_mesh.h>

#include <deal.II/fe/mapping_q1.h>

namespace ActiveFlux
{
template <int dim>
GmshMesh<dim> read_gmsh(const std::filesystem::path &path,
                        dealii::Triangulation<dim> &triangulation)
{
  if (triangulation.n_levels() > 0)
    throw InputError("read_gmsh needs an empty Triangulation");

  const internal::GmshFile file = internal::read_gmsh_file(path, dim);
  dealii::Triangulation<dim> coarse(triangulation.get_mesh_smoothing());
  GmshMesh<dim> result;
  try {
    result.mapping = internal::triangulate(file, coarse, {}, true);
  } catch (const InputError &error) {
    throw InputError(path.string() + ": " + error.what());
  }
  triangulation.copy_triangulation(coarse);

  if (!result.mapping)
    result.mapping = std::make_shared<dealii::MappingQ1<dim>>();
  for (const internal::PhysicalName &group : file.names)
    if (group.may_be_boundary)
      result.boundary_ids.emplace(group.name, group.id);
  return result;
}

template <int n>
dealii::ScalarFunctionFromFunctionObject<n> read_data(const std::filesystem::path &path,
                                                      const std::string &column)
{
  const auto data = internal::read_data_file(path)->function(path.stem().string(), column, n);
  return dealii::ScalarFunctionFromFunctionObject<n>([data](const dealii::Point<n> &point) {
    const Position<n> x = internal::to_position(point);
    const double value = data->value(x.data());
    if (std::isnan(value))
      throw InputError(data->fault_at(x.data()));
    return value;
  });
}

template GmshMesh<2> read_gmsh(const std::filesystem::path &, dealii::Triangulation<2> &);
template GmshMesh<3> read_gmsh(const std::filesystem::path &, dealii::Triangulation<3> &);

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template dealii::ScalarFunctionFromFunctionObject<dim> read_data<dim>(                           \
      const std::filesystem::path &, const std::string &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux
