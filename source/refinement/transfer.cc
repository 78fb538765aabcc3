#include <active_flux/discretization/cell_numbers.h>
#include <active_flux/discretization/ghost_points.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/refinement/carry_rows.h>
#include <active_flux/refinement/cell_row.h>
#include <active_flux/refinement/rest_levels.h>
#include <active_flux/refinement/transfer.h>

namespace ActiveFlux::internal
{
template <int dim>
using CellWithDofs = typename dealii::DoFHandler<dim>::cell_iterator;

template <int dim>
bool keeps_levels(const ConservationLaw<dim> &law, const Cargo &cargo)
{
  return law.model().is_at_rest && cargo.gains != nullptr;
}

/// Writes the rows of the cells of the old mesh.
template <int dim>
class Departure
{
public:
  Departure(const dealii::DoFHandler<dim> &dof_handler, const Layout<dim> &layout,
            const Cargo &cargo, const RowFormat<dim> &format)
      : layout(layout), cargo(cargo), format(format), numbers(dof_handler, *layout.topology),
        points(layout)
  {
    points.fetch(cargo.state.data());
    for (const std::vector<double> *values : cargo.nodal_values)
      further.emplace_back(layout, 1).fetch(values->data());
  }

  void pack(const CellWithDofs<dim> &cell, double *row)
  {
    numbers.read(cell);
    const std::size_t k = numbers.cell();
    row[format.level] = cell->level();
    row[format.volume] = layout.volumes[k];
    row[format.rest_level] = RestLevels<dim>::none;
    for (std::size_t m = 0; m < format.n_maxima; ++m)
      row[format.maximum(m)] = (*cargo.maxima[m])[k];

    const int n = format.n_components;
    for (int node = 0; node < n_nodes<dim>; ++node) {
      double *values = row + format.value(node, 0);
      const bool is_centre = node == centre_node<dim>;
      if (!is_centre)
        points.read(numbers[node], values);
      for (std::size_t i = 0; i < further.size(); ++i)
        values[n + i] = is_centre ? (*cargo.nodal_values[i])[layout.n_points() + k]
                                  : further[i](numbers[node], 0);
    }
    for (int c = 0; c < n; ++c) {
      row[format.average(c)] = cargo.state[layout.average(k)[c]];
      row[format.value(centre_node<dim>, c)] = centre_value(
          *layout.topology, k, [&](const int node) { return row[format.value(node, c)]; },
          row[format.average(c)]);
    }
  }

private:
  const Layout<dim> &layout;
  const Cargo &cargo;
  const RowFormat<dim> &format;
  CellNumbers<dim> numbers;
  GhostPoints<dim> points;
  std::vector<GhostPoints<dim>> further;
};

/// Fills the cargo from the rows that reach the cells of the new mesh. A point that the old mesh
/// had keeps its value, and any other is interpolated in a refined cell.
template <int dim>
class Arrival
{
public:
  Arrival(const dealii::DoFHandler<dim> &dof_handler, Layout<dim> &layout,
          const ConservationLaw<dim> &law, const Sharing<dim> &sharing, const Cargo &cargo,
          const RowFormat<dim> &format)
      : layout(layout), topology(*layout.topology), law(law), sharing(sharing), cargo(cargo),
        format(format), numbers(dof_handler, topology), n(layout.n_components),
        seams(dof_handler, topology)
  {
    const auto collect_in = [&](std::vector<double> &values, const int width) {
      values = std::vector<double>(width * (layout.n_points() + layout.n_cells()));
      points.emplace_back(layout, points_of(layout, values.data(), width));
    };
    collect_in(cargo.state, n);
    for (std::vector<double> *values : cargo.nodal_values)
      collect_in(*values, 1);
    for (std::vector<double> *values : cargo.maxima)
      values->resize(layout.n_cells());
    if (keeps_levels(law, cargo))
      levels.emplace(law, layout, cargo.state.data());
  }

  void unpack(const CellWithDofs<dim> &cell, const double *row)
  {
    numbers.read(cell);
    const std::size_t k = numbers.cell();
    for (std::size_t m = 0; m < format.n_maxima; ++m)
      (*cargo.maxima[m])[k] = row[format.maximum(m)];
    if (row[format.level] < cell->level()) {
      parents.try_emplace(cell->parent(), row, row + format.width());
      keep_nodes_of_parent(cell, row);
      return;
    }

    for (int node = 0; node < n_nodes<dim>; ++node)
      if (node != centre_node<dim>)
        offer(numbers[node], row + format.value(node, 0));
    set_centres(k, row + format.value(centre_node<dim>, 0));

    if (topology.inherits_volumes())
      layout.volumes[k] = row[format.volume];
    const double dilution = topology.box ? 1. : row[format.volume] / layout.volumes[k];
    for (int c = 0; c < n; ++c)
      cargo.state[layout.average(k)[c]] = dilution * row[format.average(c)];

    const bool is_settled = row[format.rest_level] > RestLevels<dim>::none;
    if (const double level = is_settled ? row[format.rest_level] : rest_level(row);
        level > RestLevels<dim>::none)
      levels->add_at_rest(numbers, level, is_settled);
  }

  void finish()
  {
    share_points();
    for (std::size_t i = 0; i < points.size(); ++i)
      seams.complete(points[i], i == 0 ? n : 1);
    is_new.resize(layout.n_points() + topology.ghost_points.size());
    for (std::size_t p = 0; p < is_new.size(); ++p)
      is_new[p] = points[0](p, 0) == -HUGE_VAL;
    const bool samples = cargo.samples_fields && n_unknowns(law) < n;
    if (samples)
      sample_fields();

    for (const auto &[parent, row] : parents) {
      Subdivided<dim> subdivided(format, row.data());
      interpolate(parent, subdivided);
      share_content(parent, subdivided, row.data(), samples);
    }
    share_points();

    for (std::size_t p = 0; p < layout.n_points() && samples; ++p) {
      if (!is_new[p])
        continue;
      const Components q = layout.read(cargo.state.data(), layout.point(p));
      const Components there = fields_in(law, layout.read(sampled.data(), layout.point(p)));
      layout.write(cargo.state.data(), layout.point(p), law.carried(q, fields_in(law, q), there));
    }
    if (levels)
      add(*cargo.gains, 1., levels->finish(seams, is_new));
  }

private:
  double rest_level(const double *row) const
  {
    return levels ? RestLevels<dim>::level_of(law, format, row) : RestLevels<dim>::none;
  }

  /// `values` has all columns.
  void offer(const std::size_t point, const double *values)
  {
    points[0].offer(point, values);
    for (int column = n; column < format.n_columns; ++column)
      points[1 + column - n].offer(point, values + column);
  }

  /// They are vertices of its children. A coarser neighbour that is refined too would otherwise
  /// interpolate values there.
  void keep_nodes_of_parent(const CellWithDofs<dim> &cell, const double *row)
  {
    int child = 0;
    while (cell->parent()->child_index(child) != cell->index())
      ++child;
    for (int vertex = 0; vertex < 1 << dim; ++vertex)
      if (const int node = (vertex_node(child) + vertex_node(vertex)) / 2; node != centre_node<dim>)
        offer(numbers[vertex_node(vertex)], row + format.value(node, 0));
  }

  void set_centres(const std::size_t cell, const double *values) const
  {
    for (int column = n; column < format.n_columns; ++column)
      (*cargo.nodal_values[column - n])[layout.n_points() + cell] = values[column];
  }

  void share_points()
  {
    for (PointCollector<dim> &collector : points)
      collector.share();
  }

  /// Finds the true stored fields at the new points, and in the new children.
  void sample_fields()
  {
    Sampling sampling = sampling_for(law);
    sampling.places.assign(is_new.begin(), is_new.begin() + layout.n_points());
    sampling.places.resize(layout.n_points() + layout.n_cells(), false);
    for (const auto &[parent, row] : parents)
      for (const auto &child : parent->child_iterators())
        if (child->is_locally_owned())
          sampling.places[layout.n_points() + number_of(child, topology)] = true;

    const Field<dim> fields = [&](const Position<dim> &x) {
      Components q(n_unknowns(law), 0.);
      for (const double field : law.field_values()->at(x, 0.))
        q.push_back(field);
      return q;
    };
    sampled = cargo.state; // The old points count for the scale of the quadrature.
    sample_physical<dim>(layout, fields, sampled.data(), {}, sampling);

    sampled_ghosts.resize(n * topology.ghost_cells.size());
    topology.ghost_cells.exchange.update({sampled.data() + layout.average(0)[0], 1,
                                          static_cast<std::ptrdiff_t>(layout.n_cells()), n},
                                         {sampled_ghosts.data(), n, 1, n});
  }

  Components sampled_average(const std::size_t cell) const
  {
    if (cell < layout.n_cells())
      return layout.read(sampled.data(), layout.average(cell));
    const double *first = &sampled_ghosts[n * (cell - layout.n_cells())];
    return {first, first + n};
  }

  void interpolate(const CellWithDofs<dim> &parent, Subdivided<dim> &subdivided)
  {
    std::array<bool, n_subnodes<dim>> is_done = {};
    std::vector<double> values(format.n_columns);
    for (int child = 0; child < 1 << dim; ++child) {
      if (!parent->child(child)->is_locally_owned())
        continue;
      numbers.read(parent->child(child));

      for (int node = 0; node < n_nodes<dim>; ++node) {
        const int number = subnode<dim>(child, node);
        const bool is_centre = node == centre_node<dim>;
        if (!is_centre && (!is_new[numbers[node]] || std::exchange(is_done[number], true)))
          continue;

        // Adding zero leaves only one kind of zero among the offers.
        const Components q = is_centre ? Components(n) : subdivided.allowed_state(number, sharing);
        for (int column = 0; column < format.n_columns; ++column)
          values[column] = (column < n ? q[column] : subdivided.value(number, column)) + 0.;
        is_centre ? set_centres(numbers.cell(), values.data())
                  : offer(numbers[node], values.data());
      }
    }
  }

  void share_content(const CellWithDofs<dim> &parent, const Subdivided<dim> &subdivided,
                     const double *row, const bool samples)
  {
    const double volume = row[format.volume];
    Family<dim> family = {subdivided.own_state(centre_node<dim>)};
    family.for_each_point = [&](const auto &f) {
      for (int node = 0; node < n_nodes<dim>; ++node)
        if (node != centre_node<dim>)
          f(subdivided.own_state(node));
    };

    std::array<std::size_t, 1 << dim> cells;
    for (int child = 0; child < 1 << dim; ++child) {
      const std::size_t k = cells[child] = number_of(parent->child(child), topology);
      family.volumes[child] = !topology.box ? topology.mesh.cells[k].volume
                              : dim == 1    ? parent->child(child)->diameter()
                                            : 1.;
      for (int c = 0; c < n; ++c)
        family.children[child].push_back(average_of(topology, k, [&](const int node) {
          return subdivided.value(subnode<dim>(child, node), c);
        }));
      family.fields[child] = fields_in(law, samples ? sampled_average(k) : family.children[child]);
    }

    const double swelling =
        topology.box ? 1.
                     : volume / std::accumulate(family.volumes.begin(), family.volumes.end(), 0.);
    for (int c = 0; c < n && !topology.inherits_volumes(); ++c)
      family.average[c] *= swelling;

    const double level = rest_level(row);
    const bool is_settled = level > RestLevels<dim>::none && RestLevels<dim>::is_shore(law, family);
    const auto averages =
        is_settled ? RestLevels<dim>::spread_evenly(law, family) : sharing.share(family);
    for (int child = 0; child < 1 << dim; ++child)
      if (const std::size_t k = cells[child]; k < layout.n_cells()) {
        layout.write(cargo.state.data(), layout.average(k), averages[child]);
        if (topology.inherits_volumes())
          layout.volumes[k] = swelling * family.volumes[child];
        if (!levels)
          continue;
        numbers.read(parent->child(child));
        if (level > RestLevels<dim>::none)
          levels->add_at_rest(numbers, level, is_settled);
        else if (const double top = RestLevels<dim>::top_if_empty(law, format, row);
                 top > RestLevels<dim>::none)
          levels->add_empty(numbers, top);
      }
  }

  Layout<dim> &layout;
  const Topology<dim> &topology;
  const ConservationLaw<dim> &law;
  const Sharing<dim> &sharing;
  const Cargo &cargo;
  const RowFormat<dim> &format;
  CellNumbers<dim> numbers;
  const int n;
  const SeamPoints<dim> seams;
  std::optional<RestLevels<dim>> levels;

  std::vector<PointCollector<dim>> points; ///< Of the state, and then of the other nodal values.
  std::vector<bool> is_new;
  std::map<CellWithDofs<dim>, std::vector<double>> parents; ///< The refined cells, and their rows.
  std::vector<double> sampled, sampled_ghosts;
};

template <int dim>
void transfer(dealii::Triangulation<dim> &mesh, const dealii::DoFHandler<dim> &dof_handler,
              Layout<dim> &layout, const ConservationLaw<dim> &law, const Cargo &cargo,
              const std::function<void()> &redistribute)
{
  const int n = layout.n_components;
  const RowFormat<dim> format = {cargo.maxima.size(), n,
                                 n + static_cast<int>(cargo.nodal_values.size())};
  const Sharing<dim> sharing(law, cargo.bounds, layout, cargo.state.data());
  std::optional<Departure<dim>> departure(std::in_place, dof_handler, layout, cargo, format);
  std::optional<Arrival<dim>> arrival;

  const CellRows<dim> rows = {
      format.width(),
      [&](const auto &cell, double *row) { departure->pack(with_dofs(cell, dof_handler), row); },
      [&](const auto &children, double *row) {
        format.merge(children, row);
        if (keeps_levels(law, cargo))
          row[format.rest_level] = RestLevels<dim>::level_of(law, format, children);
      },
      [&](const auto &cell, const double *row) {
        arrival->unpack(with_dofs(cell, dof_handler), row);
      }};
  carry_rows(mesh, Communicator(layout.topology->ranks), rows, [&] {
    departure.reset();
    redistribute();
    arrival.emplace(dof_handler, layout, law, sharing, cargo, format);
  });
  arrival->finish();
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void transfer(dealii::Triangulation<dim> &, const dealii::DoFHandler<dim> &,            \
                         Layout<dim> &, const ConservationLaw<dim> &, const Cargo &,               \
                         const std::function<void()> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
