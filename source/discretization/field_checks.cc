#include <active_flux/base/exceptions.h>
#include <active_flux/base/noise.h>
#include <active_flux/base/threads.h>
#include <active_flux/discretization/field_checks.h>
#include <active_flux/discretization/sample.h>
#include <active_flux/discretization/singularity.h>
#include <active_flux/discretization/topology.h>

namespace ActiveFlux::internal
{
namespace
{
/// A jump across periodic sides counts if it exceeds the first fraction of the variation between
/// them, and the second fraction of the values, below which it may be a rounding error.
constexpr double notable_jump = 1e-3, rounding_jump = 1e-12;

/// A position in words, without the digits that are far below the size of a cell.
template <int dim>
std::string describe_roughly(Position<dim> x, const Topology<dim> &topology)
{
  const double unit = std::pow(10., std::floor(std::log10(topology.shortest_edge)) - 4.);
  for (double &coordinate : x)
    coordinate = unit * std::round(coordinate / unit) + 0.;
  return describe(x);
}

/// Looks at a function along one periodic direction.
template <int dim>
class Seam
{
public:
  using Function = std::function<double(const Position<dim> &)>;

  Seam(const Function &f, const Layout<dim> &layout, const int direction)
      : f(f), layout(layout), topology(*layout.topology), d(direction),
        tiny(tiny_distances(topology)[direction])
  {}

  std::string describe_jump()
  {
    const Communicator &ranks = topology.ranks;
    ranks.together([&] {
      for (std::size_t k = 0; k < layout.n_cells(); ++k)
        look_at_sides(k);
    });
    const double jump = ranks.max(largest_jump);
    if (jump == 0. || jump <= notable_jump * variation() + rounding_jump * ranks.max(magnitude))
      return {};
    return ranks.first(largest_jump == jump ? example : "");
  }

private:
  double at(const Position<dim> &x)
  {
    const double value = f(x);
    magnitude = std::max(magnitude, std::abs(value));
    return value;
  }

  Position<dim> moved_to(Position<dim> x, const double coordinate) const
  {
    x[d] = coordinate;
    return x;
  }

  /// Each pair of periodic faces is compared once, from the cell at the lower side.
  void look_at_sides(const std::size_t k)
  {
    const Shape<dim> shape = shape_of(layout, k);
    for (int side = 0; side < 2 * dim; ++side) {
      const auto depth = [&](const int node) {
        return shape.origin[d] + shape.nodes[node][d] - topology.lower[d];
      };
      if (depth(midpoint_node<dim>(side)) > 1e-3 * depth(centre_node<dim>) ||
          !(topology.box || topology.mesh.cells[k].links[side].is_periodic))
        continue;
      // Unlike a node, a Gauss point hardly ever lies on a step that crosses the side.
      for (const auto &point : GaussRule<dim>::points(2)) {
        Position<dim> reference = point.x;
        if (std::abs(reference[side / 2] - side % 2) < 0.5) {
          reference[side / 2] = side % 2;
          compare_across(to_position(shape.origin + shape.offset(reference)));
        }
      }
    }
  }

  void compare_across(const Position<dim> &x)
  {
    const double lower = topology.lower[d], upper = topology.upper[d];
    const double first = at(moved_to(x, lower + tiny)), last = at(moved_to(x, upper - tiny));
    double jump = std::abs(last - first);
    if (jump <= largest_jump)
      return;
    try {
      // A periodic function may have a step just on the side. It then starts over beyond it.
      jump = std::min(jump, std::abs(f(moved_to(x, upper + tiny)) - first));
    } catch (const InputError &) {
      // It need have no value outside of the mesh.
    }
    if (jump > largest_jump) {
      largest_jump = jump;
      const auto value_at = [&](const double value, const double coordinate) {
        // The distance from the side has left its trace in the last digits.
        return text(std::abs(value) < 1e-9 * jump ? 0. : value, " at ",
                    describe(moved_to(x, coordinate)));
      };
      example = "is " + value_at(first, lower) + ", but " + value_at(last, upper);
    }
  }

  /// The mean size of the slope along the direction, times the length of the mesh.
  double variation()
  {
    const double h = std::max(0.01 * topology.shortest_edge, 64. * tiny);
    std::array<double, 2> sums = {};
    topology.ranks.together([&] {
      for (std::size_t k = 0; k < layout.n_cells(); ++k) {
        // The lesser of two one-sided differences passes over a step, which is no steep slope.
        const Shape<dim> shape = shape_of(layout, k);
        const Position<dim> x =
            to_position(shape.origin + shape.offset(GaussRule<dim>::points(2)[0].x));
        const double value = at(x);
        const double rise = std::min(std::abs(at(moved_to(x, x[d] + h)) - value),
                                     std::abs(at(moved_to(x, x[d] - h)) - value));
        sums[0] += layout.volumes[k] * rise / h;
        sums[1] += layout.volumes[k];
      }
    });
    topology.ranks.sum(sums.data(), sums.size());
    return (topology.upper[d] - topology.lower[d]) * sums[0] / sums[1];
  }

  const Function &f;
  const Layout<dim> &layout;
  const Topology<dim> &topology;
  const int d;
  const double tiny;

  double largest_jump = 0., magnitude = 0.;
  std::string example;
};
} // namespace

template <int dim>
void require_bounded_fields(const ConservationLaw<dim> &law, const Layout<dim> &layout)
{
  const FieldValues<dim> *values = law.field_values();
  if (values == nullptr)
    return;
  const Topology<dim> &topology = *layout.topology;
  const double rounding = tiny_fraction(topology);
  const auto refuse = [&](const int field, const std::string &fault, const Position<dim> &x) {
    throw InputError(text(components_of(law.given_fields(), dim)[field].name, fault, " at ",
                          describe_roughly<dim>(x, topology),
                          "; soften it there, or leave that point out of the mesh"),
                     values->parameters[field]);
  };

  const auto check_cell = [&](const Shape<dim> &shape) {
    const auto position = [&](const Position<dim> &reference) {
      return to_position(shape.origin + shape.offset(reference));
    };
    const auto fields_at = [&](const Position<dim> &reference) {
      const Components fields = values->at(position(reference), 0.);
      for (int field = 0; field < static_cast<int>(fields.size()); ++field)
        if (!std::isfinite(fields[field]))
          refuse(field, " is not finite", position(reference));
      return fields;
    };
    if (const auto found = find_singularity<dim>(fields_at, rounding))
      refuse(found->component, " grows without bound", position(found->position));
  };
  topology.ranks.together([&] {
    for_each_chunk(layout.n_cells(), 1024, [&](std::size_t k, const std::size_t end) {
      const NoisePlace without_noise(0);
      for (; k < end; ++k)
        check_cell(shape_of(layout, k));
    });
  });
}

template <int dim>
std::string jump_at_periodic_sides(const std::function<double(const Position<dim> &)> &f,
                                   const Layout<dim> &layout,
                                   const std::array<bool, std::size_t{dim}> &periodic)
{
  const NoisePlace without_noise(0);
  std::string jump;
  for (int d = 0; d < dim && jump.empty(); ++d)
    if (periodic[d])
      jump = Seam<dim>(f, layout, d).describe_jump();
  return jump;
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void require_bounded_fields(const ConservationLaw<dim> &, const Layout<dim> &);         \
  template std::string jump_at_periodic_sides<dim>(                                                \
      const std::function<double(const Position<dim> &)> &, const Layout<dim> &,                   \
      const std::array<bool, dim> &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
