#include <active_flux/output/records_of.h>

namespace ActiveFlux::internal
{
template <int dim>
RecordSlice records_of(const Solution<dim> &solution, std::vector<CellKey> keys)
{
  return {CellRecord::width<dim>(solution.values.n_components), std::move(keys),
          [solution](const std::size_t begin, const std::size_t end, double *row) {
            for (std::size_t k = begin; k < end; ++k) {
              const auto slots = solution.grid.slots_of_cell(k);
              row += CellRecord::first_value;
              row[-1] = solution.grid.layout.volumes[k];
              for (const int node : CellRecord::nodes<dim>())
                for (int c = 0; c < solution.values.n_components; ++c)
                  *row++ = solution.values(slots[node], c);
            }
          }};
}

RecordSlice records_of(const CellColumns &columns, const std::vector<double> &volumes,
                       std::vector<CellKey> keys)
{
  return {CellRecord::first_value + columns.names.size(), std::move(keys),
          [&columns, &volumes](const std::size_t begin, const std::size_t end, double *row) {
            for (std::size_t k = begin; k < end; ++k) {
              row += CellRecord::first_value;
              row[-1] = volumes[k];
              for (const std::vector<double> &column : columns.values)
                *row++ = column[k];
            }
          }};
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template RecordSlice records_of(const Solution<dim> &, std::vector<CellKey>);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
