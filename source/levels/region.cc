#include <active_flux/levels/region.h>

namespace ActiveFlux::internal
{
template <int dim>
Region<dim>::Region(const Index<dim> &begin, const Index<dim> &end)
{
  Index<dim> last_row = end;
  last_row[0] = begin[0] + 1;
  for_each_index(begin, last_row,
                 [&](const Index<dim> &first) { append(run_from(first, end[0] - begin[0])); });
}

template <int dim>
Region<dim>::Region(std::vector<Run> any_runs)
{
  std::stable_sort(any_runs.begin(), any_runs.end(),
                   [](const Run &a, const Run &b) { return a.begin < b.begin; });
  for (const Run &run : any_runs)
    append(run);
}

template <int dim>
std::size_t Region<dim>::size() const
{
  std::size_t sum = 0;
  for (const Run &run : list)
    sum += run.length();
  return sum;
}

template <int dim>
Region<dim> Region<dim>::operator|(const Region &other) const
{
  Region result;
  result.list.reserve(list.size() + other.list.size());
  auto b = other.list.begin();
  for (const Run &a : list) {
    for (; b != other.list.end() && b->begin < a.begin; ++b)
      result.append(*b);
    result.append(a);
  }
  for (; b != other.list.end(); ++b)
    result.append(*b);
  return result;
}

template <int dim>
Region<dim> Region<dim>::operator&(const Region &other) const
{
  Region result;
  for (auto a = list.begin(), b = other.list.begin(); a != list.end() && b != other.list.end();
       ++(a->end < b->end ? a : b))
    if (const Run both = {std::max(a->begin, b->begin), std::min(a->end, b->end)};
        both.begin < both.end)
      result.list.push_back(both);
  return result;
}

template <int dim>
Region<dim> Region<dim>::operator-(const Region &other) const
{
  Region result;
  result.list.reserve(list.size());
  auto b = other.list.begin();
  for (Run rest : list) {
    for (; b != other.list.end() && b->begin < rest.end; ++b) {
      if (rest.begin < b->begin)
        result.list.push_back({rest.begin, b->begin});
      rest.begin = std::max(rest.begin, b->end);
      if (b->end > rest.end)
        break;
    }
    if (rest.begin < rest.end)
      result.list.push_back(rest);
  }
  return result;
}

template <int dim>
Region<dim> Region<dim>::shifted(const int direction, const int distance) const
{
  const Key change = distance * (Key{1} << (bits * direction));
  Region result = *this;
  for (Run &run : result.list)
    run = {run.begin + change, run.end + change};
  return result;
}

template <int dim>
Region<dim> Region<dim>::clipped(const int direction, const int begin, const int end) const
{
  Index<dim> lower;
  Index<dim> upper;
  for (int d = 0; d < dim; ++d) {
    lower[d] = d == direction ? begin : lowest;
    upper[d] = d == direction ? end : std::numeric_limits<int>::max();
  }
  return clipped(lower, upper);
}

template <int dim>
Region<dim> Region<dim>::clipped(const Index<dim> &begin, const Index<dim> &end) const
{
  Region result;
  for (const Run &run : list) {
    Index<dim> first = run.first();
    const int last = std::min(first[0] + run.length(), end[0]);
    first[0] = std::max(first[0], begin[0]);
    bool is_inside = first[0] < last;
    for (int d = 1; d < dim; ++d)
      is_inside = is_inside && begin[d] <= first[d] && first[d] < end[d];
    if (is_inside)
      result.list.push_back(run_from(first, last - first[0]));
  }
  return result;
}

template <int dim>
Region<dim> Region<dim>::widened(const int direction, const int below, const int above) const
{
  Region result;
  if (direction == 0) {
    result.list.reserve(list.size());
    for (const Run &run : list)
      result.append({run.begin - below, run.end + above});
    return result;
  }
  result = shifted(direction, -below);
  for (int layers = 1; layers <= below + above; layers *= 2)
    result = result | result.shifted(direction, std::min(layers, below + above + 1 - layers));
  return result;
}

template <int dim>
Region<dim> Region<dim>::dilated(const int layers) const
{
  Region result = widened(0, layers, layers);
  for (int d = 1; d < dim; ++d)
    result = result.widened(d, layers, layers);
  return result;
}

template <int dim>
Region<dim> Region<dim>::closure(const int kind) const
{
  Region result = widened(0, 0, extends(kind, 0) ? 0 : 1);
  for (int d = 1; d < dim; ++d)
    if (!extends(kind, d))
      result = result.widened(d, 0, 1);
  return result;
}

template <int dim>
Region<dim> Region<dim>::parents() const
{
  std::vector<Run> halved;
  halved.reserve(list.size());
  for (const Run &run : list) {
    Index<dim> first = run.first();
    const int end = (first[0] + run.length() + 1) >> 1;
    for (int &i : first)
      i >>= 1;
    halved.push_back(run_from(first, end - first[0]));
  }
  return Region(std::move(halved));
}

template <int dim>
Region<dim> Region<dim>::children() const
{
  Region result;
  result.list.reserve(list.size());
  for (const Run &run : list) {
    Index<dim> first = run.first();
    for (int &i : first)
      i *= 2;
    result.list.push_back(run_from(first, 2 * run.length()));
  }
  for (int d = 1; d < dim; ++d)
    result = result.widened(d, 0, 1);
  return result;
}

template class Region<1>;
template class Region<2>;
template class Region<3>;
} // namespace ActiveFlux::internal
