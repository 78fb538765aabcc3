#include <active_flux/base/threads.h>
#include <active_flux/grids/storage.h>

namespace ActiveFlux::internal
{
namespace
{
/// Calls `f(run, component)` on several threads.
template <class Run, class Function>
void for_each_run(const std::vector<Run> &runs, const int n_components, const Function &f)
{
  constexpr std::size_t chunk = 1024;
  for_each_chunk(runs.size(), chunk, [&](const std::size_t begin, const std::size_t end) {
    for (std::size_t first = begin; first < end; first += chunk)
      for (int c = 0; c < n_components; ++c)
        for (std::size_t r = first; r < std::min(end, first + chunk); ++r)
          f(runs[r], c);
  });
}
} // namespace

InputError mismatched_periodicity(const unsigned int id, const bool condition_is_periodic)
{
  return InputError(condition_is_periodic
                        ? text("the boundary ", id,
                               " is periodic, but the mesh does not join it to another; see "
                               "Triangulation::add_periodicity")
                        : text("periodicity is one-sided: the mesh joins the boundary ", id,
                               " to another, but its condition is not periodic"),
                    "Boundary");
}

template <int dim>
void GridStorage<dim>::extend(std::vector<Run> &runs, const int slot, const std::size_t source)
{
  if (!runs.empty() && runs.back().slot + runs.back().length == slot &&
      runs.back().source + runs.back().length == source)
    ++runs.back().length;
  else
    runs.push_back({slot, 1, source});
}

template <int dim>
void GridStorage<dim>::cover(const int first_slot, const int length, const bool are_points,
                             const double fineness)
{
  constexpr int longest = 4096;
  for (int done = 0; done < length; done += longest)
    ranges.push_back({first_slot + done, std::min(longest, length - done), are_points, fineness});
}

template <int dim>
GhostExchange GridStorage<dim>::connect(const std::vector<GhostExchange::Ghost> &ghosts,
                                        const std::function<int(std::size_t)> &slot_of) const
{
  const Ownership &ownership = layout.topology->ownership;
  return {ranks(), ownership.first_owned, ownership.n_owned, ghosts, slot_of};
}

/// Calls `f(entry of the state, slot, component)` for all that this rank owns.
template <int dim>
template <class Function>
void GridStorage<dim>::for_each_entry(const Function &f) const
{
  for (const std::vector<Run> *runs : {&own_points, &own_cells})
    for_each_run(*runs, layout.n_components, [&](const Run &run, const int c) {
      const std::size_t first = layout.place(run.source)[c];
      for (int i = 0; i < run.length; ++i)
        f(first + i, run.slot + i, c);
    });
}

template <int dim>
void GridStorage<dim>::load(const double *state, const SplitArray &target) const
{
  for_each_entry([&](const std::size_t entry, int slot, int c) { target(slot, c) = state[entry]; });
}

template <int dim>
void GridStorage<dim>::store(const SplitArray &source, double *state) const
{
  for_each_entry([&](const std::size_t entry, int slot, int c) { state[entry] = source(slot, c); });
}

template <int dim>
void GridStorage<dim>::for_each_own_run(const std::function<void(std::size_t, int, int)> &f) const
{
  for (const std::vector<Run> *runs : {&own_points, &own_cells})
    for_each_run(*runs, 1, [&](const Run &run, int) { f(run.source, run.slot, run.length); });
}

template <int dim>
void GridStorage<dim>::store(const std::vector<char> &source, std::vector<char> &target) const
{
  for (const Run &run : own_points)
    if (run.length == 1)
      target[run.source] = source[run.slot];
    else
      std::copy_n(&source[run.slot], run.length, &target[run.source]);
}

template <int dim>
Components GridStorage<dim>::totals(const SplitArray &values) const
{
  // Short sums keep the rounding errors small, and several of them the processor busy.
  constexpr int n_parts = 4, longest = 256;
  Components result(values.n_components);
  for (int c = 0; c < values.n_components; ++c) {
    long double sum = 0.;
    for (const Run &run : own_cells) {
      const double *volumes = &layout.volumes[run.source - layout.n_points()];
      for (int i = 0; i < run.length;) {
        std::array<double, n_parts> parts = {};
        const int end = std::min(i + longest, run.length);
        for (; i + n_parts <= end; i += n_parts)
          unroll<n_parts>([&](int k) { parts[k] += volumes[i + k] * values(run.slot + i + k, c); });
        for (; i < end; ++i)
          parts[0] += volumes[i] * values(run.slot + i, c);
        sum += std::accumulate(parts.begin(), parts.end(), 0.);
      }
    }
    result[c] = static_cast<double>(sum);
  }
  return result;
}

template <int dim>
void GridStorage<dim>::Halo::fill(const Array &values) const
{
  for_each_run(copies, values.n_components, [this, values](const Run &run, const int c) {
    // Across the ends of rows, each number lies in a cache line of its own.
    constexpr int ahead = 16;
    if (const Run &later = *std::min(&run + ahead, &copies.back()); run.length == 1) {
      prefetch(&values(later.slot, c));
      prefetch(&values(later.source, c));
      values(run.slot, c) = values(run.source, c);
    } else {
      for (int i = 0; i < run.length; ++i)
        values(run.slot + i, c) = values(run.source + i, c);
    }
  });
  exchange.update(values, values);
}

template <int dim>
void GridStorage<dim>::discard(const Array &values) const
{
  for (const Buffer &buffer : buffers)
    if (buffer.data() == values.data)
      internal::discard(buffer.data(), buffer.size());
}

template <int dim>
void GridStorage<dim>::share(const Array &values) const
{
  point_halo.fill(values);
  share_cells(values);
}

template <int dim>
void GridStorage<dim>::share_cells(const Array &values) const
{
  cell_halo.fill(values);
}

template class GridStorage<1>;
template class GridStorage<2>;
template class GridStorage<3>;
} // namespace ActiveFlux::internal
