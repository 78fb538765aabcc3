#pragma once

#include <active_flux/base/threads.h>
#include <active_flux/input/text.h>
#include <active_flux/output/snapshot.h>

#include <deal.II/base/data_out_base.h>

namespace ActiveFlux::internal
{
using NamedNumbers = std::vector<std::pair<std::string, std::vector<double>>>;

/// With all their digits, and a space between two.
inline std::string exact_list(const std::vector<double> &values)
{
  std::string list;
  for (const double value : values)
    list += (list.empty() ? "" : " ") + exact_text(value);
  return list;
}

/// Some cells of a snapshot, which deal.II's functions for output can write.
template <int dim>
class Patches : public dealii::DataOutInterface<dim, Snapshot<dim>::spacedim>
{
  using Patch = dealii::DataOutBase::Patch<dim, Snapshot<dim>::spacedim>;
  using Kind = dealii::DataComponentInterpretation::DataComponentInterpretation;
  using Vectors = std::vector<std::tuple<unsigned int, unsigned int, std::string, Kind>>;

public:
  /// `spelled` turns the name of a quantity into one that the format can hold. The snapshot must
  /// outlive it.
  Patches(const Snapshot<dim> &snapshot, std::string (*spelled)(const std::string &))
      : snapshot(snapshot)
  {
    for (const auto &quantity : snapshot.quantities) {
      // ParaView shows only one array of each name.
      std::string name = spelled(quantity.name);
      while (name.empty() || std::count(names.begin(), names.end(), name) > 0)
        name += '_';

      if (quantity.scale != 1.)
        scales[name] = quantity.scale;
      if (quantity.is_vector)
        vectors.emplace_back(names.size(), names.size() + quantity.n_columns - 1, name,
                             Kind::component_is_part_of_vector);
      names.insert(names.end(), quantity.n_columns, name);
    }
  }

  /// Adds `n` patches. `fill(i, data)` sets the rows of each, on several threads.
  void add(const std::size_t n, const std::function<void(std::size_t, float *)> &fill)
  {
    const std::size_t first = patches.size();
    patches.resize(first + n);
    for_each_chunk(n, 1024, [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        Patch &patch = patches[first + i];
        patch.patch_index = first + i;
        patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
        patch.n_subdivisions = snapshot.n_subdivisions;
        patch.points_are_available = true;
        patch.data.reinit(snapshot.n_rows(), snapshot.n_points());
        fill(i, &patch.data(0, 0));
      }
    });
  }

  /// Adds those of the cells `[begin, end)` of this rank.
  void add_own(const std::size_t begin, const std::size_t end)
  {
    add(end - begin, [&](const std::size_t i, float *data) { snapshot.fill(begin + i, data); });
  }

  /// Exchanges the positions and the values of two points in each patch.
  void swap_points(const unsigned int one, const unsigned int other)
  {
    for (Patch &patch : patches)
      for (std::size_t row = 0; row < patch.data.n_rows(); ++row)
        std::swap(patch.data(row, one), patch.data(row, other));
  }

  /// What a reader needs for true positions and values: the origin and the scales, by their names.
  NamedNumbers frame_fields() const
  {
    const SnapshotFrame &frame = snapshot.frame;
    NamedNumbers fields = {{"ORIGIN", {frame.origin.begin(), frame.origin.end()}},
                           {"SCALE", {frame.scale.begin(), frame.scale.end()}}};
    for (const auto &[name, scale] : scales)
      fields.push_back({name + "_scale", {scale}});
    return fields;
  }

protected:
  const std::vector<Patch> &get_patches() const override { return patches; }
  std::vector<std::string> get_dataset_names() const override { return names; }
  Vectors get_nonscalar_data_ranges() const override { return vectors; }

private:
  const Snapshot<dim> &snapshot;
  std::vector<Patch> patches;
  std::vector<std::string> names;
  Vectors vectors;
  std::map<std::string, double> scales; ///< Of the arrays for which it is not 1.
};
} // namespace ActiveFlux::internal
