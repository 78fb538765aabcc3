#include <active_flux/base/threads.h>
#include <active_flux/output/patches.h>
#include <active_flux/output/vtu_series.h>

namespace ActiveFlux::internal
{
namespace
{
using Flags = dealii::DataOutBase::VtkFlags;

/// Writes a large mesh as several pieces of one file, each by one thread and with little memory.
template <int dim>
void write_patches(std::ostream &file, const Patches<dim> &patches, const Flags &flags)
{
  constexpr std::size_t piece_size = 16384;
  const std::size_t n_pieces =
      std::max<std::size_t>(1, (patches.size() + piece_size - 1) / piece_size);
  const std::size_t n_workers = std::min<std::size_t>(n_threads(), n_pieces);
  std::vector<std::vector<typename Patches<dim>::Patch>> scratch(n_workers);
  std::vector<std::ostringstream> texts(n_workers);
  Flags without_time = flags;
  without_time.time = Flags().time;
  without_time.cycle = Flags().cycle;

  // For curved cells, deal.II 9.6 would announce a version that matters only in 3D, and that meshio
  // refuses.
  Flags plain = flags;
  plain.write_higher_order_cells = dim == 3 && flags.write_higher_order_cells;
  dealii::DataOutBase::write_vtu_header(file, plain);
  for (std::size_t first = 0; first < n_pieces; first += n_workers) {
    run_workers(static_cast<int>(std::min(n_workers, n_pieces - first)), [&](const int worker) {
      const std::size_t begin = (first + worker) * piece_size;
      patches.build(begin, std::min(begin + piece_size, patches.size()), scratch[worker]);
      dealii::DataOutBase::write_vtu_main(scratch[worker], patches.names, patches.vectors,
                                          begin == 0 ? flags : without_time, texts[worker]);
    });
    for (std::ostringstream &piece : texts) {
      file << piece.str();
      piece.str({});
    }
  }
  dealii::DataOutBase::write_vtu_footer(file);
}
} // namespace

template <int dim>
void write_vtu(OutputDirectory &directory, VtuSeries &series, const SolutionView<dim> &solution,
               const ConservationLaw<dim> &law, const std::vector<char> &limited, const double time)
{
  solution.state.update_ghost_values();
  const Patches<dim> patches(solution, law, limited);
  Flags flags(time, series.size(), false);
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  flags.write_higher_order_cells = dim > 1 && patches.n_subdivisions > 1;

  const std::string stem = "solution-" + dealii::Utilities::int_to_string(
                                             series.size(), series.size() < 100000 ? 5 : 10);
  const int n_ranks = solution.layout.topology->ranks.size;
  std::vector<std::string> pieces;
  pieces.reserve(n_ranks);
  for (int rank = 0; rank < n_ranks; ++rank)
    pieces.push_back(n_ranks == 1 ? stem + ".vtu" : text(stem, '.', rank, ".vtu"));
  directory.write_pieces(pieces, [&](std::ostream &file) { write_patches(file, patches, flags); });
  if (n_ranks > 1)
    directory.write(stem + ".pvtu", [&](std::ostream &file) {
      dealii::DataOutBase::write_pvtu_record(file, pieces, patches.names, patches.vectors, flags);
    });
  series.emplace_back(time, n_ranks == 1 ? pieces[0] : stem + ".pvtu");
  write_pvd(directory, series);
}

void write_pvd(OutputDirectory &directory, const VtuSeries &series)
{
  directory.write("solution.pvd",
                  [&](std::ostream &file) { dealii::DataOutBase::write_pvd_record(file, series); });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void write_vtu(OutputDirectory &, VtuSeries &, const SolutionView<dim> &,               \
                          const ConservationLaw<dim> &, const std::vector<char> &, double);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
