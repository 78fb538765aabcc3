#include <active_flux/base/exceptions.h>
#include <active_flux/equations/model.h>
#include <active_flux/time/inlets.h>

namespace ActiveFlux::internal
{
namespace
{
/// The faces that a point lies on are the nearest one, and those that are hardly further away.
template <int dim>
std::vector<std::size_t> faces_at(const Position<dim> &x,
                                  const std::vector<Position<dim>> &midpoints)
{
  std::vector<double> distances(midpoints.size());
  std::transform(midpoints.begin(), midpoints.end(), distances.begin(), [&](const auto &midpoint) {
    return norm(to_values<dim>(midpoint) - to_values<dim>(x));
  });
  const double reach = 2.5 * *std::min_element(distances.begin(), distances.end());
  std::vector<std::size_t> faces;
  for (std::size_t f = 0; f < distances.size(); ++f)
    if (distances[f] <= reach)
      faces.push_back(f);
  return faces;
}
} // namespace

template <int dim>
Inlets<dim>::Inlets(const ConservationLaw<dim> &law, const Boundaries<dim> &boundaries,
                    const BoundaryConditions<dim> &conditions, const Communicator &ranks)
    : law(law), ranks(ranks), discharge(boundaries.discharge)
{
  using Row = std::array<double, dim + 2>; // The midpoint, the id and the area.
  std::vector<double> entries;
  for (const PrescribedFace<dim> &face : conditions.prescribed_faces)
    if (face.kind == BoundaryKind::discharge && face.cells.area > 0.) {
      own_cells.push_back(face.cells.inner_cell);
      const Position<dim> &x = conditions.prescribed_positions[face.number];
      entries.insert(entries.end(), x.begin(), x.end());
      entries.insert(entries.end(), {1. * conditions.prescribed_ids[face.number], face.cells.area});
    }
  entries = ranks.concatenate(entries);
  std::map<Row, std::size_t> sorted;
  for (std::size_t i = 0; i < entries.size() / (dim + 2); ++i) {
    Row row;
    std::copy_n(&entries[i * row.size()], row.size(), row.begin());
    sorted[row] = i;
  }
  for (const auto &[row, i] : sorted) {
    Side &side = sides[static_cast<unsigned int>(row[dim])];
    side.rows.push_back(i);
    std::copy_n(row.begin(), dim, side.midpoints.emplace_back().begin());
    side.areas.push_back(row[dim + 1]);
  }
  if (exist() && !discharge)
    throw InputError("a side has the kind 'discharge', but no discharge is given for it",
                     "Boundary/Discharge");
  if (discharge && !exist())
    throw InputError("no side has the kind 'discharge'; see Boundary/Conditions",
                     "Boundary/Discharge");

  conditions.for_each_prescribed_point([&](int, const int number, const Values<dim> &normal) {
    const auto side = sides.find(conditions.prescribed_ids[number]);
    if (side != sides.end())
      side->second.points.push_back(
          {number, normal,
           faces_at<dim>(conditions.prescribed_positions[number], side->second.midpoints)});
  });
}

template <int dim>
void Inlets<dim>::follow(const SplitArray &values)
{
  std::vector<double> entries;
  for (const int cell : own_cells)
    for (const double x : values.read(cell))
      entries.push_back(x);
  entries = ranks.concatenate(entries);
  const std::size_t n = values.n_components;
  for (auto &[id, side] : sides) {
    std::vector<Components> cells;
    cells.reserve(side.rows.size());
    for (const std::size_t row : side.rows)
      cells.emplace_back(&entries[n * row], &entries[n * row] + n);
    side.share = law.model().share_discharge(law, cells, side.areas);
  }
}

template <int dim>
void Inlets<dim>::fill(const Array &states, const double time) const
{
  for (const auto &[id, side] : sides) {
    const double total = discharge(id, time);
    if (!(total >= 0. && std::isfinite(total)))
      throw InputError(text("is ", total, " at t = ", time, " on the side ", id,
                            ", but must be finite and not negative; for an outlet, use "
                            "subsonic-outflow"),
                       "Boundary/Discharge");
    const auto parts = side.share(total);
    for (const Point &point : side.points) {
      Values<2> mean = Values<2>::zero();
      for (const std::size_t f : point.faces)
        mean += (1. / static_cast<double>(point.faces.size())) * parts[f];
      states(point.number, 0) = mean[0];
      for (int d = 0; d < dim; ++d)
        states(point.number, 1 + d) = -mean[1] * point.normal[d];
    }
  }
}

template class Inlets<1>;
template class Inlets<2>;
template class Inlets<3>;
} // namespace ActiveFlux::internal
