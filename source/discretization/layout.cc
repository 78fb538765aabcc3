#include <active_flux/discretization/ghost_points.h>
#include <active_flux/numerics/parabola.h>

namespace ActiveFlux
{
using namespace internal;

template <int dim>
Components Layout<dim>::totals(const double *state) const
{
  std::vector<double> converted;
  if (means == Means::reference && topology->mesh.has_skew) {
    converted.assign(state, state + n_dofs());
    convert_means(converted.data(), Means::physical);
    state = converted.data();
  }
  Components result;
  for (int c = 0; c < n_components; ++c) {
    long double sum = 0.;
    for (std::size_t k = 0; k < n_cells(); ++k)
      sum += volumes[k] * state[average(k)[c]];
    result.push_back(static_cast<double>(sum));
  }
  topology->ranks.sum(result.begin(), result.size());
  return result;
}

template <int dim>
void Layout<dim>::convert_means([[maybe_unused]] double *state,
                                [[maybe_unused]] const Means wanted) const
{
  if constexpr (dim == 2) {
    if (!topology->mesh.has_skew)
      return;
    GhostPoints values(*this);
    values.fetch(state);
    for (std::size_t k = 0; k < n_cells(); ++k) {
      const QuadMesh::Cell &cell = topology->mesh.cells[k];
      const Vector2 skew = (wanted == Means::physical ? 1. : -1.) * cell.shape.skew();
      for (int c = 0; c < n_components; ++c) {
        const auto at = [&](const int node) {
          return Values<1>{values(cell.points[quad_node(node)], c)};
        };
        state[average(k)[c]] += skew_excess(at, skew)[0];
      }
    }
  }
}

template struct Layout<1>;
template struct Layout<2>;
template struct Layout<3>;
} // namespace ActiveFlux
