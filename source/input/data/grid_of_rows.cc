#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/input/data/grid_of_rows.h>
#include <active_flux/input/text.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace ActiveFlux::internal
{
namespace
{
/// The distinct positions along an axis, in order, and for each row the number of its own.
struct Ranking
{
  std::vector<double> nodes;
  std::vector<std::uint32_t> ranks;
};

/// Positions that differ by a `share` of the largest one are the same.
Ranking rank_by_sorting(const std::vector<double> &positions, const double share)
{
  std::vector<std::pair<double, std::uint32_t>> rows(positions.size());
  for (std::uint32_t row = 0; row < rows.size(); ++row)
    rows[row] = {positions[row], row};
  if (!std::is_sorted(rows.begin(), rows.end()))
    std::sort(rows.begin(), rows.end());
  const double noise = share * std::max(-rows.front().first, rows.back().first);
  Ranking result = {{rows.front().first}, std::vector<std::uint32_t>(rows.size())};
  for (const auto &[x, row] : rows) {
    if (x - result.nodes.back() > noise)
      result.nodes.push_back(x);
    result.ranks[row] = result.nodes.size() - 1;
  }
  return result;
}

/// A grid repeats few numbers many times, and only those few are sorted.
Ranking rank_in_grid(const std::vector<double> &positions)
{
  // The standard hash of a double takes longer than all else.
  const auto hash = [](const double x) { return mixed(0, {x}); };
  std::unordered_map<double, std::uint32_t, decltype(hash)> numbers(0, hash);
  std::vector<double> few;
  std::vector<std::uint32_t> ranks(positions.size());
  for (std::size_t row = 0; row < positions.size(); ++row) {
    const auto [entry, is_new] = numbers.try_emplace(positions[row], few.size());
    if (is_new)
      few.push_back(positions[row]);
    if (few.size() > 1 << 18)
      return rank_by_sorting(positions, DataAxis::rounding);
    ranks[row] = entry->second;
  }
  Ranking result = rank_by_sorting(few, DataAxis::rounding);
  for (std::uint32_t &rank : ranks)
    rank = result.ranks[rank];
  return {std::move(result.nodes), std::move(ranks)};
}
} // namespace

GridOfRows::GridOfRows(const TextTable &table, const TextTable::Columns &arguments)
    : table(table), node_of_row(table.lines.size())
{
  double size = 1.;
  std::string counts;
  for (const TextTable::Column *column : arguments) {
    const std::vector<double> &x = column->values;
    if (const auto gap = std::find_if(x.begin(), x.end(), [](double a) { return std::isnan(a); });
        gap != x.end())
      throw InputError(text("line ", table.lines[gap - x.begin()], " has no position in column ",
                            column->number));
    Ranking ranking = arguments.size() > 1 ? rank_in_grid(x) : rank_by_sorting(x, 0.);
    for (std::size_t row = 0; row < x.size(); ++row)
      node_of_row[row] += n_nodes * ranking.ranks[row];
    nodes.push_back(std::move(ranking.nodes));
    n_nodes *= nodes.back().size();
    if (!std::isfinite(nodes.back().back() - nodes.back().front()))
      throw InputError(text("the positions in column ", column->number, " are too large"));
    size *= static_cast<double>(nodes.back().size());
    counts += text(counts.empty() ? "" : " by ", nodes.back().size());
  }
  if (size > 4. * static_cast<double>(table.lines.size()))
    throw InputError(text("its ", table.lines.size(),
                          " rows do not form a full grid, since they have ", counts,
                          " different coordinates; scattered points must be put on a grid first"));
}

std::string GridOfRows::describe(std::size_t node) const
{
  std::string list;
  for (const std::vector<double> &axis : nodes) {
    list += (list.empty() ? "(" : ", ") + exact_text(axis[node % axis.size()]);
    node /= axis.size();
  }
  return list + ')';
}

std::vector<double> GridOfRows::arrange(const TextTable::Column &column) const
{
  if (!column.fault.empty())
    throw InputError(column.fault);
  std::vector<double> values(n_nodes);
  std::vector<bool> is_set(n_nodes);
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const std::size_t node = node_of_row[row];
    const double value = column.values[row];
    if (is_set[node] && value != values[node] && !(std::isnan(value) && std::isnan(values[node]))) {
      std::size_t earlier = 0;
      while (node_of_row[earlier] != node)
        ++earlier;
      throw InputError(text("lines ", table.lines[earlier], " and ", table.lines[row],
                            " give different values at the same position ", describe(node)));
    }
    values[node] = value;
    is_set[node] = true;
  }
  if (const auto gap = std::find(is_set.begin(), is_set.end(), false); gap != is_set.end())
    throw InputError(text("its rows do not form a full grid: there is a gap at ",
                          describe(gap - is_set.begin()), ", for which no row is given"));
  return values;
}
} // namespace ActiveFlux::internal
