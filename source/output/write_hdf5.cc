#include <active_flux/base/exceptions.h>
#include <active_flux/base/world.h>
#include <active_flux/input/text.h>
#include <active_flux/output/patches.h>
#include <active_flux/output/snapshot_files.h>

#include <boost/scope_exit.hpp>

#include <cstring>

namespace ActiveFlux::internal
{
namespace
{
/// deal.II uses a name as it is, both as a path in the HDF5 file and in the XML.
std::string hdf5_name(const std::string &name)
{
  std::string result = name == "nodes" || name == "cells" || name == "." ? name + '_' : name;
  for (char &c : result)
    if (std::iscntrl(static_cast<unsigned char>(c)) != 0 || std::strchr("&<>\"/:", c) != nullptr)
      c = '_';
  return result;
}

/// deal.II gives a time only six digits, and has no place for field data.
std::string with_fields(std::string xdmf, const double time, const NamedNumbers &fields)
{
  std::string xml = text(R"(<Time Value=")", exact_text(time), R"("/>)");
  for (const auto &[name, values] : fields)
    xml += text(R"(<Information Name=")", name, R"(" Value=")", exact_list(values), R"("/>)");
  const std::size_t start = xdmf.find("<Time ");
  return xdmf.replace(start, xdmf.find('>', start) + 1 - start, xml);
}
} // namespace

template <int dim>
std::string write_hdf5(const Snapshot<dim> &snapshot, const double time, const std::string &name,
                       OutputDirectory &directory)
{
  const Communicator &ranks = directory.ranks;
  const std::size_t n_cells = snapshot.solution.grid.layout.n_cells();
  if (ranks.size == 1)
    start_mpi();

  // deal.II needs a cell on every rank that takes part.
  MPI_Comm writers = MPI_COMM_NULL;
  MPI_Comm_split(ranks.size == 1 ? MPI_COMM_SELF : MPI_Comm_f2c(ranks.handle),
                 n_cells > 0 ? 0 : MPI_UNDEFINED, ranks.rank, &writers);
  BOOST_SCOPE_EXIT_ALL(&)
  {
    if (writers != MPI_COMM_NULL)
      MPI_Comm_free(&writers);
  };

  std::string xdmf;
  const auto write_own = [&](const std::filesystem::path &draft) {
    Patches<dim> patches(snapshot, hdf5_name);
    patches.add_own(0, n_cells);
    dealii::DataOutBase::DataOutFilter data(
        {/*filter_duplicate_vertices=*/false, /*xdmf_hdf5_output=*/true});
    patches.write_filtered_data(data);

    // The XDMF text can only be had as a file, which then makes room for the data.
    patches.write_xdmf_file({patches.create_xdmf_entry(data, name, time, writers)}, draft, writers);
    if (dealii::Utilities::MPI::this_mpi_process(writers) == 0)
      xdmf = with_fields(read_bytes(draft), time, patches.frame_fields());
    MPI_Barrier(writers);
    patches.write_hdf5_parallel(data, draft, writers);
  };

  directory.write_draft(name, [&](const std::filesystem::path &draft) {
    std::string failure;
    try {
      if (n_cells > 0)
        write_own(draft);
    } catch (const dealii::ExceptionBase &) {
      failure = "the HDF5 library has failed";
    }
    return ranks.first(failure);
  });
  return ranks.first(xdmf);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::string write_hdf5(const Snapshot<dim> &, double, const std::string &,              \
                                  OutputDirectory &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
