#include <active_flux/base/buffer.h>
#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/refinement/carry_rows.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/numerics/cell_data_transfer.templates.h>

namespace ActiveFlux::internal
{
namespace
{
template <int dim>
void carry_distributed(dealii::parallel::distributed::Triangulation<dim> &mesh,
                       const CellRows<dim> &rows, const std::function<void()> &redistribute)
{
  constexpr int n_children = 1 << dim;
  std::vector<double> row(rows.width), of_children(n_children * rows.width);
  const std::size_t n_bytes = sizeof(double) * rows.width;

  // p4est names the old cell, or the parent of the cells that it coarsens.
  const auto pack = [&](const auto &cell, auto /*status*/) {
    if (cell->is_active()) {
      rows.pack(cell, row.data());
    } else {
      std::array<const double *, n_children> children;
      for (int child = 0; child < n_children; ++child) {
        rows.pack(cell->child(child), &of_children[child * rows.width]);
        children[child] = &of_children[child * rows.width];
      }
      rows.merge(children, row.data());
    }
    const auto *bytes = reinterpret_cast<const char *>(row.data());
    return std::vector<char>(bytes, bytes + n_bytes);
  };
  const unsigned int handle = mesh.register_data_attach(pack, false);

  mesh.execute_coarsening_and_refinement();
  redistribute();

  // It names the new cell, or the parent of the cells that it has made.
  mesh.notify_ready_to_unpack(handle, [&](const auto &cell, auto /*status*/, const auto &bytes) {
    std::memcpy(row.data(), &*bytes.begin(), n_bytes);
    if (cell->is_active())
      rows.unpack(cell, row.data());
    else
      for (int child = 0; child < n_children; ++child)
        rows.unpack(cell->child(child), row.data());
  });
}

/// For a mesh that every rank has whole. The rows stay in a table, and the cells carry their
/// numbers in it.
template <int dim>
void carry_whole(dealii::Triangulation<dim> &mesh, const Communicator &ranks,
                 const CellRows<dim> &rows, const std::function<void()> &redistribute)
{
  using Numbers = std::vector<std::size_t>;
  const Buffer table(mesh.n_active_cells() * rows.width);
  std::fill_n(table.data(), ranks.size > 1 ? table.size() : 0, -HUGE_VAL);
  std::vector<double> merged(rows.width);
  const auto row = [&](const std::size_t number) { return &table[number * rows.width]; };
  for_each_own_cell(mesh,
                    [&](const auto &cell) { rows.pack(cell, row(cell->active_cell_index())); });
  ranks.max(table.data(), table.size());

  const auto merge_into_first = [&](const auto & /*parent*/, const Numbers &numbers) {
    std::array<const double *, 1 << dim> children;
    std::transform(numbers.begin(), numbers.end(), children.begin(), row);
    rows.merge(children, merged.data());
    std::copy(merged.begin(), merged.end(), row(numbers[0]));
    return numbers[0];
  };
  dealii::CellDataTransfer<dim, dim, Numbers> carrier(
      mesh, &dealii::AdaptationStrategies::Refinement::preserve<dim, dim, std::size_t>,
      merge_into_first);
  Numbers before(mesh.n_active_cells());
  std::iota(before.begin(), before.end(), 0);

  // The flags are final only when deal.II gives this signal.
  const boost::signals2::scoped_connection connection =
      mesh.signals.pre_refinement.connect([&] { carrier.prepare_for_coarsening_and_refinement(); });
  mesh.execute_coarsening_and_refinement();
  redistribute();

  Numbers after(mesh.n_active_cells());
  carrier.unpack(before, after);
  for_each_own_cell(
      mesh, [&](const auto &cell) { rows.unpack(cell, row(after[cell->active_cell_index()])); });
}
} // namespace

template <int dim>
void carry_rows(dealii::Triangulation<dim> &mesh, const Communicator &ranks,
                const CellRows<dim> &rows, const std::function<void()> &redistribute)
{
  if constexpr (dim > 1)
    if (auto *forest = dynamic_cast<dealii::parallel::distributed::Triangulation<dim> *>(&mesh))
      return carry_distributed(*forest, rows, redistribute);
  carry_whole(mesh, ranks, rows, redistribute);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void carry_rows(dealii::Triangulation<dim> &, const Communicator &,                     \
                           const CellRows<dim> &, const std::function<void()> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
