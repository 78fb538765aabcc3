#include <active_flux/measurement/flux_meter.h>

namespace ActiveFlux::internal
{
template <int dim>
FluxMeter<dim>::FluxMeter(std::vector<Gauge<dim>> the_gauges, const int n_components)
    : gauges(std::move(the_gauges)), n_components(n_components), faces(gauges.size()),
      attempt(gauges.size() * n_components)
{}

template <int dim>
void FluxMeter<dim>::locate(const GridStorage<dim> &grid)
{
  for (std::size_t g = 0; g < gauges.size(); ++g)
    faces[g] = face_weights(gauges[g], grid);
}

template <int dim>
void FluxMeter<dim>::require_faces(const Communicator &ranks,
                                   const Boundaries<dim> &boundaries) const
{
  for (std::size_t g = 0; g < gauges.size(); ++g) {
    const auto &[name, id, section] = gauges[g];
    if (section.empty() && boundaries.kind_of(id) == BoundaryKind::periodic)
      throw InputError(text("the boundary ", id, " is periodic; measure through a section there"));
    if (!ranks.any(!faces[g].empty()))
      throw InputError(section.empty() ? text("no face of the boundary has the id ", id)
                                       : "the section '" + name + "' lies outside of the mesh");
  }
}

template <int dim>
void FluxMeter<dim>::watch(const SplitArray &fluxes, const int first, const double weight,
                           const bool replaces)
{
  for (std::size_t g = 0; g < gauges.size(); ++g)
    for (int c = first; c < n_components; ++c) {
      double sum = 0.;
      for (const FaceWeight &face : faces[g])
        sum += face.weight * fluxes(face.slot, c);
      double &mean = attempt[g * n_components + c];
      mean = (replaces ? 0. : mean) + weight * sum;
    }
}

template <int dim>
void FluxMeter<dim>::accept()
{
  latest_step = attempt;
  if (first_step.empty())
    first_step = attempt;
}

template <int dim>
void FluxMeter<dim>::restart()
{
  first_step.clear();
  latest_step.clear();
}

template class FluxMeter<1>;
template class FluxMeter<2>;
template class FluxMeter<3>;
} // namespace ActiveFlux::internal
