#include <active_flux/base/exceptions.h>
#include <active_flux/base/threads.h>
#include <active_flux/input/text.h>
#include <active_flux/output/snapshot.h>
#include <active_flux/output/vtu_series.h>

#include <iomanip>

namespace ActiveFlux::internal
{
namespace
{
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
} // namespace

template <int dim>
std::vector<std::uint8_t> count_marks(const std::vector<char> &marks, const Solution<dim> &scratch)
{
  const GridStorage<dim> &grid = scratch.grid;
  if (!grid.ranks().any(std::any_of(marks.begin(), marks.end(), [](char c) { return c != 0; })))
    return {};
  const Array &shared = scratch.values.components[0];
  grid.for_each_own_run([&](const std::size_t place, const int first, const int length) {
    for (int slot = first; slot < first + length && place < grid.layout.n_points(); ++slot)
      shared(slot, 0) = marks[slot] != 0 ? 1. : 0.;
  });
  grid.share(shared);

  std::vector<std::uint8_t> counts(grid.layout.n_cells(), 0);
  for_each_chunk(counts.size(), 8192, [&](const std::size_t begin, const std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      const auto slots = grid.slots_of_cell(k);
      for (int node = 0; node < n_nodes<dim>; ++node)
        counts[k] += node != centre_node<dim> && shared(slots[node], 0) > 0.5 ? 1 : 0;
    }
  });
  return counts;
}

template <int dim>
void write_vtu(OutputDirectory &directory, RunState &run, const Solution<dim> &solution,
               const std::vector<std::uint8_t> &limited, const CellColumns &further)
{
  const Communicator &ranks = solution.grid.ranks();
  std::vector<std::size_t> starts = {0};
  for (const double n : ranks.concatenate({static_cast<double>(solution.grid.layout.n_cells())}))
    starts.push_back(starts.back() + static_cast<std::size_t>(n));
  const Snapshot<dim> snapshot(solution, limited, further, run.frame, starts[ranks.rank]);

  const std::size_t number = run.series.size();
  const std::string name =
      text("solution-", std::setfill('0'), std::setw(number < 100000 ? 5 : 10), number, ".vtu");
  directory.write_together(name, [&](SharedFile &file) {
    write_arrays(file, snapshot.content(field_data(run, snapshot.scales)), starts);
  });
  run.series.emplace_back(run.time, name);
  write_pvd(directory, run.series);
}

void write_pvd(OutputDirectory &directory, const VtuSeries &series)
{
  directory.write("solution.pvd", [&](std::ostream &file) {
    file << "<?xml version=\"1.0\"?>\n"
         << R"(<VTKFile type="Collection" version="0.1" ByteOrder="LittleEndian">)"
         << "\n  <Collection>\n"
         << std::setprecision(12);
    for (const auto &[time, name] : series)
      file << R"(    <DataSet timestep=")" << time << R"(" group="" part="0" file=")" << name
           << "\"/>\n";
    file << "  </Collection>\n</VTKFile>\n";
  });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template std::vector<std::uint8_t> count_marks(const std::vector<char> &,                        \
                                                 const Solution<dim> &);                           \
  template void write_vtu(OutputDirectory &, RunState &, const Solution<dim> &,                    \
                          const std::vector<std::uint8_t> &, const CellColumns &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
