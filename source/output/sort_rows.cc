#include <active_flux/base/noise.h>
#include <active_flux/output/sort_rows.h>

namespace ActiveFlux::internal
{
namespace
{
void sort_own(TableRows &rows)
{
  const std::size_t width = rows.width;
  const auto is_less = [&](const double *a, const double *b) {
    for (std::size_t i = 0; i < width; ++i)
      if (a[i] < b[i] || b[i] < a[i])
        return a[i] < b[i];
    // Which of two zeros is kept must not depend on where the rows came from.
    return std::lexicographical_compare(a, a + width, b, b + width, [](double x, double y) {
      return std::signbit(x) && !std::signbit(y);
    });
  };
  std::vector<const double *> order(rows.size());
  for (std::size_t r = 0; r < order.size(); ++r)
    order[r] = rows[r];
  std::sort(order.begin(), order.end(), is_less);
  std::vector<double> sorted;
  sorted.reserve(rows.numbers.size());
  for (const double *row : order)
    sorted.insert(sorted.end(), row, row + width);
  rows.numbers = std::move(sorted);
}

/// A sample sort, which takes all rows at one position to the same rank.
void sort_all(const Communicator &ranks, const std::size_t dim, TableRows &rows)
{
  if (ranks.size == 1)
    return sort_own(rows);

  // With so many samples for each rank, the shares differ by about an eighth.
  constexpr double samples_per_rank = 64.;
  const auto n_own = static_cast<double>(rows.size());
  const double n_samples = std::ceil(samples_per_rank * ranks.size * n_own / ranks.sum(n_own));
  TableRows samples = {dim};
  for (int i = 0; i < n_samples; ++i) {
    const double *row = rows[mixed(ranks.rank, {1. * i}) % rows.size()];
    samples.numbers.insert(samples.numbers.end(), row, row + dim);
  }
  samples.numbers = ranks.concatenate(std::move(samples.numbers));
  sort_own(samples);
  std::vector<const double *> borders;
  for (int rank = 1; rank < ranks.size && samples.size() > 0; ++rank)
    borders.push_back(samples[rank * samples.size() / ranks.size]);

  const auto is_before = [&](const double *a, const double *b) {
    return std::lexicographical_compare(a, a + dim, b, b + dim);
  };
  Communicator::Messages outgoing;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const auto next = std::upper_bound(borders.begin(), borders.end(), rows[r], is_before);
    std::vector<double> &list = outgoing[static_cast<int>(next - borders.begin())];
    list.insert(list.end(), rows[r], rows[r] + rows.width);
  }
  rows.numbers = std::vector<double>();
  for (auto &[sender, list] : ranks.exchange(std::move(outgoing))) {
    rows.numbers.insert(rows.numbers.end(), list.begin(), list.end());
    list = std::vector<double>();
  }
  sort_own(rows);
}

/// The rounding errors of refined vertices would scramble the columns of a mesh. So going up
/// through the sorted rows, an x just above the one before gets its value. Returns whether any has
/// changed.
bool align_columns(const Communicator &ranks, TableRows &rows)
{
  const std::size_t n = rows.size();
  const double rounding = 4e-15 * ranks.max(n > 0 ? std::max(-*rows[0], *rows[n - 1]) : 0.);

  // Of a lower rank, only the values after its last wide gap can matter.
  std::vector<double> last;
  for (std::size_t r = n; r-- > 0 && (last.empty() || last.back() - *rows[r] < rounding);)
    if (last.empty() || *rows[r] < last.back())
      last.push_back(*rows[r]);
  auto n_before = static_cast<double>(last.size());
  ranks.sum_before(&n_before, 1);
  std::vector<double> before = ranks.concatenate({last.rbegin(), last.rend()});
  before.resize(static_cast<std::size_t>(n_before));

  double column = -HUGE_VAL;
  const auto align = [&](double &x) {
    const bool moves = x > column && x - column < rounding;
    column = x = moves ? column : x;
    return moves;
  };
  for (double &x : before)
    align(x);
  bool has_moved = false;
  for (std::size_t r = 0; r < n; ++r)
    has_moved = align(rows.numbers[r * rows.width]) || has_moved;
  return ranks.any(has_moved);
}
} // namespace

void sort_by_position(const Communicator &ranks, const int dim, TableRows &rows)
{
  sort_all(ranks, dim, rows);
  if (align_columns(ranks, rows))
    sort_all(ranks, dim, rows);
  std::size_t n_kept = 0;
  for (std::size_t r = 0; r < rows.size(); ++r)
    if (r == 0 || !std::equal(rows[r], rows[r] + dim, rows[n_kept - 1]))
      std::memmove(&rows.numbers[n_kept++ * rows.width], rows[r], rows.width * sizeof(double));
  rows.numbers.resize(n_kept * rows.width);
}
} // namespace ActiveFlux::internal
