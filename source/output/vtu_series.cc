#include <active_flux/base/memory_limit.h>
#include <active_flux/input/text.h>
#include <active_flux/output/patches.h>
#include <active_flux/output/vtu_series.h>

#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
using Flags = dealii::DataOutBase::VtkFlags;

/// A file holds one piece, since meshio reads no more, and deal.II builds a whole piece in memory.
/// So only a mesh of moderate size on one rank becomes a single file.
bool fits_single_file(const Communicator &ranks, const std::size_t n_points)
{
  constexpr std::size_t most_points = 2500000, bytes_per_point = 200;
  return ranks.size == 1 && n_points <= most_points &&
         static_cast<double>(bytes_per_point * n_points) <= 0.25 * memory_per_rank(ranks);
}

/// Any other is split into files of this size, of which each thread builds one at a time.
template <int dim>
constexpr std::size_t points_per_file = dim == 3 ? 1 << 17 : 1 << 18;

/// deal.II would write the time in single precision, and has no way to add other numbers.
std::string field_data(const RunState &run, const std::map<std::string, double> &array_scales)
{
  std::string xml;
  const auto add = [&](const std::string &name, const std::vector<double> &values) {
    xml += text(R"(<DataArray type="Float64" Name=")", name, R"(" NumberOfTuples=")", values.size(),
                R"(" format="ascii">)");
    for (const double &value : values)
      xml += exact_text(value) + (&value == &values.back() ? "</DataArray>\n" : " ");
  };
  add("CYCLE", {static_cast<double>(run.series.size())});
  add("TIME", {run.time});
  add("ORIGIN", {run.frame.origin.begin(), run.frame.origin.end()});
  add("SCALE", {run.frame.scale.begin(), run.frame.scale.end()});
  for (const auto &[name, scale] : array_scales)
    add(name + "_scale", {scale});
  return "<FieldData>\n" + xml + "</FieldData>\n";
}

template <int dim>
void write_piece(std::ostream &file, const Patches<dim> &patches, const std::size_t begin,
                 const std::size_t end, const Flags &flags, const std::string &fields)
{
  // For curved cells, deal.II 9.6 would announce a version that matters only in 3D, and that meshio
  // refuses.
  Flags plain = flags;
  plain.write_higher_order_cells = dim == 3 && flags.write_higher_order_cells;
  dealii::DataOutBase::write_vtu_header(file, plain);
  file << fields;
  dealii::DataOutBase::write_vtu_main(patches.build(begin, end), patches.names, patches.vectors,
                                      flags, file);
  dealii::DataOutBase::write_vtu_footer(file);
}
} // namespace

template <int dim>
void write_vtu(OutputDirectory &directory, RunState &run, const SolutionView<dim> &solution,
               const ConservationLaw<dim> &law, const std::vector<char> &limited,
               const CellColumns &further)
{
  solution.state.update_ghost_values();
  const Patches<dim> patches(solution, law, limited, further, run.frame);
  const std::string fields = field_data(run, patches.scales);
  Flags flags;
  flags.print_date_and_time = false;
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  flags.write_higher_order_cells = dim > 1 && patches.n_subdivisions > 1;

  // A rank without cells writes no file, since VTK takes deal.II's empty piece for an error.
  const Communicator &ranks = solution.layout.topology->ranks;
  const std::size_t n_points =
      patches.size() * dealii::Utilities::fixed_power<dim>(patches.n_subdivisions + 1);
  const bool is_single = fits_single_file(ranks, n_points);
  const std::size_t n_mine =
      is_single ? 1 : (n_points + points_per_file<dim> - 1) / points_per_file<dim>;
  const std::vector<double> counts = ranks.concatenate({static_cast<double>(n_mine)});
  const auto first_of = [&](const int rank) {
    return static_cast<std::size_t>(std::accumulate(counts.begin(), counts.begin() + rank, 0.));
  };

  const std::size_t number = run.series.size();
  const std::string stem =
      "solution-" + dealii::Utilities::int_to_string(number, number < 100000 ? 5 : 10);
  std::vector<std::string> pieces(first_of(ranks.size));
  for (std::size_t i = 0; i < pieces.size(); ++i)
    pieces[i] = is_single ? stem + ".vtu" : text(stem, '.', i, ".vtu");
  directory.write_pieces(pieces, first_of(ranks.rank), n_mine,
                         [&](const std::size_t i, std::ostream &file) {
                           write_piece(file, patches, i * patches.size() / n_mine,
                                       (i + 1) * patches.size() / n_mine, flags, fields);
                         });
  if (!is_single)
    directory.write(stem + ".pvtu", [&](std::ostream &file) {
      dealii::DataOutBase::write_pvtu_record(file, pieces, patches.names, patches.vectors, flags);
    });
  run.series.emplace_back(run.time, is_single ? pieces[0] : stem + ".pvtu");
  write_pvd(directory, run.series);
}

void write_pvd(OutputDirectory &directory, const VtuSeries &series)
{
  directory.write("solution.pvd",
                  [&](std::ostream &file) { dealii::DataOutBase::write_pvd_record(file, series); });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void write_vtu(OutputDirectory &, RunState &, const SolutionView<dim> &,                \
                          const ConservationLaw<dim> &, const std::vector<char> &,                 \
                          const CellColumns &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
