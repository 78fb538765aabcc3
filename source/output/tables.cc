#include <active_flux/discretization/topology.h>
#include <active_flux/output/tables.h>

#include <boost/algorithm/string/replace.hpp>

#include <charconv>
#include <ostream>

namespace ActiveFlux::internal
{
namespace
{
/// Quotes a name if need be, and keeps a spreadsheet from taking it for a formula.
std::string csv_field(std::string name)
{
  if (name.find_first_of("=+-@\t\r") == 0)
    name.insert(0, "'");
  if (name.find_first_of(",\"\r\n") == std::string::npos)
    return name;
  return '"' + boost::replace_all_copy(name, "\"", "\"\"") + '"';
}

/// Writes the states of all ranks, sorted by x, y and z. Of those at the same position, such as a
/// hanging vertex and the midpoint that it lies on, only one is kept. `volumes` may be null.
template <int dim>
void write_states(std::ostream &file, const Communicator &ranks, const ConservationLaw<dim> &law,
                  const std::size_t n_states,
                  const std::function<Position<dim>(std::size_t)> &position,
                  const std::vector<double> *volumes,
                  const std::function<Components(std::size_t)> &state,
                  const CellColumns &further = {})
{
  const Columns<dim> columns(law);
  std::vector<std::string> names = {"x", "y", "z"};
  names.resize(dim);
  if (volumes != nullptr)
    names.emplace_back("volume");
  const std::size_t n_leading = names.size();
  for (const Component &component : columns.components)
    names.push_back(component.name);
  names.insert(names.end(), further.names.begin(), further.names.end());

  std::vector<double> mine;
  for (std::size_t i = 0; i < n_states; ++i) {
    const Position<dim> x = position(i);
    const Components q = state(i);
    mine.insert(mine.end(), x.begin(), x.end());
    if (volumes != nullptr)
      mine.push_back((*volumes)[i]);
    mine.insert(mine.end(), q.begin(), q.end());
    for (const std::vector<double> &column : further.values)
      mine.push_back(column[i]);
  }
  std::vector<double> all;
  for (const auto &[sender, part] : ranks.exchange({{0, std::move(mine)}}))
    all.insert(all.end(), part.begin(), part.end());

  const std::size_t end_of_state = n_leading + law.n_components();
  const std::size_t width = end_of_state + further.names.size();
  std::vector<double *> rows;
  for (std::size_t i = 0; i < all.size(); i += width)
    rows.push_back(&all[i]);
  const auto sort = [&] {
    std::sort(rows.begin(), rows.end(), [&](const double *a, const double *b) {
      return std::lexicographical_compare(a, a + width, b, b + width);
    });
  };
  sort();
  // The rounding errors of refined vertices would scramble the columns of a mesh.
  bool has_moved = false;
  for (std::size_t r = 1; r < rows.size(); ++r)
    if (const double gap = *rows[r] - *rows[r - 1];
        gap > 0. && gap < 4e-15 * std::max(-*rows.front(), *rows.back())) {
      *rows[r] = *rows[r - 1];
      has_moved = true;
    }
  if (has_moved)
    sort();
  const auto coincide = [](const double *a, const double *b) { return std::equal(a, a + dim, b); };
  rows.erase(std::unique(rows.begin(), rows.end(), coincide), rows.end());
  write_csv(file, names, rows.size(), [&](const std::size_t r) {
    const auto derived = columns.values({rows[r] + n_leading, rows[r] + end_of_state});
    std::vector<double> values(names.size());
    std::copy_n(derived.begin(), columns.components.size(),
                std::copy_n(rows[r], n_leading, values.begin()));
    std::copy_backward(rows[r] + end_of_state, rows[r] + width, values.end());
    return values;
  });
}
} // namespace

template <int dim>
Columns<dim>::Columns(const ConservationLaw<dim> &law)
    : components(components_of(law.conserved_variables(), dim)), law(law)
{
  const std::vector<Component> primitive = components_of(law.primitive_variables(), dim);
  for (int c = 0; c < law.n_components(); ++c)
    if (std::none_of(components.begin(), components.end(),
                     [&](const Component &other) { return other.name == primitive[c].name; })) {
      components.push_back(primitive[c]);
      derived.push_back(c);
    }
}

template <int dim>
auto Columns<dim>::values(const Components &conserved) const -> Row
{
  Row result = {};
  double *next = std::copy(conserved.begin(), conserved.end(), result.data());
  const Components primitive = law.to_primitive(conserved);
  for (const int c : derived)
    *next++ = primitive[c];
  return result;
}

template <int dim>
std::vector<std::string> Columns<dim>::formula_variables() const
{
  std::vector<std::string> names = {"t", "x", "y", "z"};
  names.resize(1 + dim);
  for (const Component &component : components)
    names.push_back(component.name);
  return names;
}

template <int dim>
auto Columns<dim>::formula_arguments(const double time, const Position<dim> &x,
                                     const Components &conserved) const -> Arguments
{
  Arguments arguments;
  arguments[0] = time;
  const Row row = values(conserved);
  std::copy(row.begin(), row.end(), std::copy(x.begin(), x.end(), &arguments[1]));
  return arguments;
}

void write_csv_row(std::ostream &file, const std::vector<double> &row, const int whole)
{
  constexpr int longest = 31;
  std::vector<char> line((longest + 1) * row.size());
  char *end = line.data();
  for (int i = 0; i < static_cast<int>(row.size()); ++i) {
    end = i == whole
              ? std::to_chars(end, end + longest, static_cast<long>(row[i])).ptr
              : std::to_chars(end, end + longest, row[i], std::chars_format::scientific, 16).ptr;
    *end++ = ',';
  }
  end[-1] = '\n';
  file.write(line.data(), end - line.data());
}

void write_csv(std::ostream &file, const std::vector<std::string> &names, const std::size_t n_rows,
               const std::function<std::vector<double>(std::size_t)> &row)
{
  for (std::size_t i = 0; i < names.size(); ++i)
    file << csv_field(names[i]) << (i + 1 < names.size() ? ',' : '\n');
  for (std::size_t r = 0; r < n_rows; ++r)
    write_csv_row(file, row(r));
}

template <int dim>
void write_tables(OutputDirectory &directory, const Layout<dim> &layout,
                  const ConservationLaw<dim> &law, const double *state, const CellColumns &further)
{
  directory.write("averages.csv", [&](std::ostream &file) {
    write_states<dim>(
        file, layout.topology->ranks, law, layout.n_cells(),
        [&](const std::size_t k) { return position_of(layout, layout.n_points() + k); },
        &layout.volumes, [&](const std::size_t k) { return layout.read(state, layout.average(k)); },
        further);
  });
  directory.write("points.csv", [&](std::ostream &file) {
    write_states<dim>(
        file, layout.topology->ranks, law, layout.n_points(),
        [&](const std::size_t p) { return position_of(layout, p); }, nullptr,
        [&](const std::size_t p) { return layout.read(state, layout.point(p)); });
  });
}

void write_exact_curve(OutputDirectory &directory, const Layout<1> &layout,
                       const ConservationLaw<1> &law, const Field<1> &exact)
{
  constexpr int n = 4000;
  const double lower = layout.topology->lower[0];
  const double upper = layout.topology->upper[0];
  const auto position = [&](const std::size_t i) {
    return Position<1>{lower + (upper - lower) * (i + 0.5) / n};
  };
  directory.write("exact.csv", [&](std::ostream &file) {
    write_states<1>(file, {}, law, n, position, nullptr,
                    [&](const std::size_t i) { return exact(position(i)); });
  });
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template class Columns<dim>;                                                                     \
  template void write_tables(OutputDirectory &, const Layout<dim> &, const ConservationLaw<dim> &, \
                             const double *, const CellColumns &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
