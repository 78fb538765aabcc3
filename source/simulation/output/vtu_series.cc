#include <active_flux/simulation/output/tables.h>
#include <active_flux/simulation/output/vtu_series.h>

#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_postprocessor.h>

namespace ActiveFlux::internal
{
namespace
{
namespace Interpretation = dealii::DataComponentInterpretation;

/// The reconstruction with its derived variables, the cell averages, and the share of each cell's
/// points that the safeguard has limited.
template <int dim>
class Fields : public dealii::DataPostprocessor<dim>
{
public:
  /// `extras` holds the physical means, and at the points of its first component the marks.
  Fields(const ConservationLaw<dim> &law, const GhostedVector &extras)
      : law(law), columns(law), extras(extras)
  {
    for (const Component &component : columns.components)
      add_name(component, "");
    for (const Component &component : columns.components)
      add_name(component, "_average");
    add_name({"limited", {"limited"}, -1}, "");
  }

  std::vector<std::string> get_names() const override { return names; }

  std::vector<Interpretation::DataComponentInterpretation>
  get_data_component_interpretation() const override
  {
    return interpretations;
  }

  dealii::UpdateFlags get_needed_update_flags() const override { return dealii::update_values; }

  void evaluate_scalar_field(const dealii::DataPostprocessorInputs::Scalar<dim> &input,
                             std::vector<dealii::Vector<double>> &output) const override
  {
    evaluate(input.template get_cell<dim>(), output,
             [&](const std::size_t i) { return Components{input.solution_values[i]}; });
  }

  void evaluate_vector_field(const dealii::DataPostprocessorInputs::Vector<dim> &input,
                             std::vector<dealii::Vector<double>> &output) const override
  {
    evaluate(input.template get_cell<dim>(), output, [&](const std::size_t i) {
      return Components(input.solution_values[i].begin(), input.solution_values[i].end());
    });
  }

private:
  void add_name(const Component &component, const std::string &suffix)
  {
    names.push_back(xml_name(component.variable.name) + suffix);
    interpretations.push_back(component.direction < 0
                                  ? Interpretation::component_is_scalar
                                  : Interpretation::component_is_part_of_vector);
  }

  template <class Reconstruction>
  void evaluate(const typename dealii::DoFHandler<dim>::cell_iterator &cell,
                std::vector<dealii::Vector<double>> &output, const Reconstruction &at) const
  {
    const dealii::FiniteElement<dim> &fe = cell->get_fe();
    std::vector<dealii::types::global_dof_index> dofs(fe.n_dofs_per_cell());
    cell->get_dof_indices(dofs);
    const unsigned int n_points = fe.base_element(0).n_dofs_per_cell() - 1;
    Components average;
    for (unsigned int c = 0; c < fe.n_components(); ++c)
      average.push_back(extras(dofs[fe.component_to_system_index(c, n_points)]));
    double n_limited = 0.;
    for (unsigned int p = 0; p < n_points; ++p)
      n_limited += extras(dofs[fe.component_to_system_index(0, p)]);

    const std::vector<double> of_average = columns.values(average);
    for (std::size_t i = 0; i < output.size(); ++i) {
      const std::vector<double> values = columns.values(drawn_in(at(i), average));
      std::copy(of_average.begin(), of_average.end(),
                std::copy(values.begin(), values.end(), output[i].begin()));
      output[i][names.size() - 1] = n_limited / n_points;
    }
  }

  /// At a jump, a parabola can leave the admissible states, where no velocity or pressure is
  /// defined. The picture then shows a state nearer to the average.
  Components drawn_in(Components q, const Components &average) const
  {
    for (int halvings = 0; !law.is_admissible(q); ++halvings) {
      if (halvings == 8)
        return average;
      for (std::size_t c = 0; c < q.size(); ++c)
        q[c] = 0.5 * (q[c] + average[c]);
    }
    return q;
  }

  /// deal.II allows only a few characters in a name, and writes it into the XML as it is.
  static std::string xml_name(std::string name)
  {
    std::replace_if(
        name.begin(), name.end(), [](const unsigned char c) { return std::isalnum(c) == 0; }, '_');
    return name;
  }

  const ConservationLaw<dim> &law;
  Columns<dim> columns;
  const GhostedVector &extras;
  std::vector<std::string> names;
  std::vector<Interpretation::DataComponentInterpretation> interpretations;
};
} // namespace

template <int dim>
void write_vtu(OutputDirectory &directory, VtuSeries &series, const Domain<dim> &domain,
               const ConservationLaw<dim> &law, const std::vector<char> &limited, const double time)
{
  GhostedVector reconstruction = ghosted_zeros(domain.dof_handler);
  GhostedVector extras = reconstruction;
  publish(domain.layout, domain.state.begin(), reconstruction);
  std::copy(domain.state.begin(), domain.state.end(), extras.begin());
  std::copy(limited.begin(), limited.end(), extras.begin());
  extras.update_ghost_values();

  const Fields<dim> fields(law, extras);
  dealii::DataOut<dim> data_out;
  data_out.add_data_vector(domain.dof_handler, reconstruction, fields);

  // VTK's curved cells hold the reconstruction exactly, but deal.II has none in 1D.
  dealii::DataOutBase::VtkFlags flags(time, series.size(), false);
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  flags.write_higher_order_cells = dim > 1;
  data_out.set_flags(flags);
  data_out.build_patches(dim == 1 && domain.layout.topology->n_cells <= 100000 ? 8 : 2);

  const std::string stem = "solution-" + dealii::Utilities::int_to_string(
                                             series.size(), series.size() < 100000 ? 5 : 10);
  const int n_ranks = domain.ranks().size;
  std::vector<std::string> pieces;
  pieces.reserve(n_ranks);
  for (int rank = 0; rank < n_ranks; ++rank)
    pieces.push_back(n_ranks == 1 ? stem + ".vtu" : text(stem, '.', rank, ".vtu"));
  directory.write_pieces(pieces, [&](std::ostream &file) { data_out.write_vtu(file); });
  if (n_ranks > 1)
    directory.write(stem + ".pvtu",
                    [&](std::ostream &file) { data_out.write_pvtu_record(file, pieces); });
  series.emplace_back(time, n_ranks == 1 ? pieces[0] : stem + ".pvtu");
  write_pvd(directory, series);
}

void write_pvd(OutputDirectory &directory, const VtuSeries &series)
{
  directory.write("solution.pvd",
                  [&](std::ostream &file) { dealii::DataOutBase::write_pvd_record(file, series); });
}

template void write_vtu(OutputDirectory &, VtuSeries &, const Domain<1> &,
                        const ConservationLaw<1> &, const std::vector<char> &, double);
template void write_vtu(OutputDirectory &, VtuSeries &, const Domain<2> &,
                        const ConservationLaw<2> &, const std::vector<char> &, double);
} // namespace ActiveFlux::internal
