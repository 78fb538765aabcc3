#include <active_flux/base/exceptions.h>
#include <active_flux/output/snapshot.h>

#include <boost/endian/conversion.hpp>

#include <cstring>

namespace ActiveFlux::internal
{
namespace
{
std::string xml_name(const std::string &name)
{
  const std::map<char, std::string> entities = {
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
  std::string result;
  for (const char c : name)
    result += entities.count(c) > 0
                  ? entities.at(c)
                  : std::string(1, std::iscntrl(static_cast<unsigned char>(c)) != 0 ? ' ' : c);
  return result;
}

std::uint32_t single_precision(const double x)
{
  const auto rounded = static_cast<float>(x);
  std::uint32_t word = 0;
  std::memcpy(&word, &rounded, sizeof(word));
  return word;
}

/// VTK's numbers for them.
enum CellType : std::uint8_t
{
  vtk_line = 3,
  vtk_hexahedron = 12,
  vtk_curved_quadrilateral = 70,
  vtk_curved_hexahedron = 72
};
} // namespace

template <int dim>
Snapshot<dim>::Snapshot(const Solution<dim> &solution, const std::vector<std::uint8_t> &limited,
                        const CellColumns &further, const VtuFrame &frame,
                        const std::size_t first_cell)
    : solution(solution), limited(limited), further(further), frame(frame), columns(solution.law),
      first_cell(first_cell)
{
  // VTK's curved cells hold the reconstruction exactly, but in 3D they take 2 kB each. Their points
  // are in the order that it expects in a file of version 0.1.
  const std::size_t n_cells = solution.grid.layout.topology->n_cells;
  const bool are_many = n_cells > 100000;
  if (dim == 1) {
    type = vtk_line;
    n_parts = are_many ? 2 : 8;
    for (int part = 0; part < static_cast<int>(n_parts); ++part)
      connectivity.insert(connectivity.end(), {part, part + 1});
  } else if (dim == 2) {
    type = vtk_curved_quadrilateral;
    connectivity = {0, 2, 8, 6, 1, 5, 7, 3, 4};
  } else if (are_many) {
    type = vtk_hexahedron;
    connectivity = {0, 1, 3, 2, 4, 5, 7, 6};
  } else {
    type = vtk_curved_hexahedron;
    connectivity = {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                    25, 21, 9, 11, 15, 17, 12, 14, 10, 16, 4, 22, 13};
  }
  n_points = 1 + *std::max_element(connectivity.begin(), connectivity.end());
  for (int point = 0; point < static_cast<int>(n_points) && n_points <= n_nodes<dim>; ++point)
    nodes.push_back(type == vtk_hexahedron ? vertex_node(point) : point);
  has_long_numbers = n_cells * connectivity.size() > std::numeric_limits<std::int32_t>::max();

  // ParaView shows only one array of each name.
  const auto add = [&](Quantity quantity) {
    const auto is_namesake = [&](const Quantity &other) { return other.name == quantity.name; };
    for (quantity.name = xml_name(quantity.name);
         quantity.name.empty() || std::any_of(quantities.begin(), quantities.end(), is_namesake);)
      quantity.name += '_';
    if (quantity.scale != 1.)
      scales[quantity.name] = quantity.scale;
    quantities.push_back(quantity);
  };
  const std::size_t n = columns.components.size();
  for (const bool is_average : {false, true})
    for (std::size_t c = 0; c < n; ++c)
      if (const Component &component = columns.components[c]; component.direction <= 0)
        add({component.variable.name + (is_average ? "_average" : ""), c, component.direction == 0,
             static_cast<std::size_t>(component.length), is_average,
             frame.scale_of(component.variable.name)});
  for (std::size_t c = 0; c < further.names.size(); ++c)
    add({further.names[c], n + c, false, 1, true, frame.scale_of(further.names[c])});
  add({"limited", n + further.names.size(), false, 1, true, 1.});
  std::stable_partition(quantities.begin(), quantities.end(),
                        [](const Quantity &quantity) { return quantity.is_vector; });
}

template <int dim>
VtuArrays Snapshot<dim>::content(const std::string &field_data) const
{
  const std::size_t n_cells = solution.grid.layout.topology->n_cells;
  const bool is_little = boost::endian::order::native == boost::endian::order::little;
  VtuArrays result;
  std::string xml =
      text("<?xml version=\"1.0\"?>\n", R"(<VTKFile type="UnstructuredGrid" version="0.1" )",
           R"(compressor="vtkZLibDataCompressor" byte_order=")", is_little ? "Little" : "Big",
           "Endian\">\n<UnstructuredGrid>\n", field_data, R"(<Piece NumberOfPoints=")",
           n_points * n_cells, R"(" NumberOfCells=")", n_parts * n_cells, "\">\n<Points>\n");
  const auto add = [&](const std::string &kind, const std::string &name, const bool is_vector,
                       const std::size_t tuple_size, const std::size_t n_tuples) {
    xml += text(R"(<DataArray type=")", kind, name.empty() ? "" : R"(" Name=")", name,
                is_vector ? R"(" NumberOfComponents="3)" : "", R"(" format="binary">)", '\n');
    result.arrays.push_back({std::exchange(xml, "\n</DataArray>\n"), tuple_size * n_tuples,
                             std::max<std::size_t>(tuple_size / 4, 1)});
  };
  add("Float32", "", true, 12, n_points);
  xml += "</Points>\n<Cells>\n";
  const std::size_t number_size = has_long_numbers ? 8 : 4;
  add(text("Int", 8 * number_size), "connectivity", false, number_size, connectivity.size());
  add(text("Int", 8 * number_size), "offsets", false, number_size, n_parts);
  add("UInt8", "types", false, 1, n_parts);
  xml += "</Cells>\n<PointData Scalars=\"scalars\">\n";
  for (const Quantity &quantity : quantities)
    add("Float32", quantity.name, quantity.is_vector, quantity.is_vector ? 12 : 4, n_points);
  result.ending = xml + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";

  result.fill = [this](const std::size_t begin, const std::size_t end, const auto &targets) {
    fill_positions(begin, end, targets[0]);
    if (has_long_numbers)
      fill_cells<std::int64_t>(begin, end, &targets[1]);
    else
      fill_cells<std::int32_t>(begin, end, &targets[1]);
    fill_quantities(begin, end, &targets[4]);
  };
  return result;
}

template <int dim>
void Snapshot<dim>::fill_positions(const std::size_t begin, const std::size_t end,
                                   std::uint32_t *target) const
{
  // Neighbours must agree on a point, and near zero floats would show their rounding errors.
  const Layout<dim> &layout = solution.grid.layout;
  Position<dim> rounding;
  for (int d = 0; d < dim; ++d)
    rounding[d] = 1e-15 * std::max(-layout.topology->lower[d], layout.topology->upper[d]);

  for (std::size_t k = begin; k < end; ++k) {
    const Shape<dim> shape = shape_of(layout, k);
    for (std::size_t point = 0; point < n_points; ++point, target += 3) {
      const Values<dim> x = shape.origin + (nodes.empty() ? shape.offset(along_line(point))
                                                          : shape.nodes[nodes[point]]);
      std::fill(target + dim, target + 3, 0);
      for (int d = 0; d < dim; ++d)
        target[d] = single_precision(frame.coordinate(d, std::abs(x[d]) > rounding[d] ? x[d] : 0.));
    }
  }
}

template <int dim>
template <class Integer>
void Snapshot<dim>::fill_cells(const std::size_t begin, const std::size_t end,
                               std::uint32_t *const *targets) const
{
  const auto put = [](std::uint32_t *&target, const std::size_t number) {
    const auto value = static_cast<Integer>(number);
    std::memcpy(target, &value, sizeof(value));
    target += sizeof(value) / sizeof(*target);
  };
  std::uint32_t *points = targets[0];
  std::uint32_t *offsets = targets[1];
  const std::size_t points_per_part = connectivity.size() / n_parts;
  for (std::size_t cell = first_cell + begin; cell < first_cell + end; ++cell) {
    for (const int point : connectivity)
      put(points, cell * n_points + point);
    for (std::size_t part = 1; part <= n_parts; ++part)
      put(offsets, (cell * n_parts + part) * points_per_part);
  }
  std::memset(targets[2], type, (end - begin) * n_parts);
}

template <int dim>
void Snapshot<dim>::fill_quantities(const std::size_t begin, const std::size_t end,
                                    std::uint32_t *const *targets) const
{
  const std::size_t n = columns.components.size();
  typename Solution<dim>::Nodes cell;
  std::vector<double> at_points(n * n_points), uniform(n + further.names.size() + 1, 0.);
  for (std::size_t k = begin; k < end; ++k) {
    solution.read(k, cell);
    columns.write(cell.average, uniform.data());
    for (std::size_t c = 0; c < further.names.size(); ++c)
      uniform[n + c] = further.values[c][k];
    if (!limited.empty())
      uniform.back() = limited[k] / (n_nodes<dim> - 1.);
    const auto set_point = [&](const std::size_t point, const Components &q) {
      if (solution.law.is_admissible(q))
        columns.write(q, &at_points[n * point]);
      else
        columns.write(drawn_in(solution.law, q, cell.average), &at_points[n * point]);
    };
    for (std::size_t point = 0; point < n_points; ++point)
      if (nodes.empty()) {
        Components q = cell.average;
        for (std::size_t c = 0; c < q.size(); ++c)
          q[c] =
              interpolate<dim>([&](int node) { return cell.values[node][c]; }, along_line(point));
        set_point(point, q);
      } else {
        set_point(point, cell.values[nodes[point]]);
      }

    for (std::size_t i = 0; i < quantities.size(); ++i) {
      const Quantity &quantity = quantities[i];
      const std::size_t width = quantity.is_vector ? 3 : 1;
      for (std::size_t d = 0; d < width; ++d) {
        std::uint32_t *target = targets[i] + (k - begin) * n_points * width + d;
        const std::size_t c = quantity.first_column + d;
        if (d >= quantity.n_columns || quantity.is_uniform) {
          const std::uint32_t word =
              d < quantity.n_columns ? single_precision(uniform[c] / quantity.scale) : 0;
          for (std::size_t point = 0; point < n_points; ++point)
            target[width * point] = word;
        } else {
          for (std::size_t point = 0; point < n_points; ++point)
            target[width * point] = single_precision(at_points[n * point + c] / quantity.scale);
        }
      }
    }
  }
}

template class Snapshot<1>;
template class Snapshot<2>;
template class Snapshot<3>;
} // namespace ActiveFlux::internal
