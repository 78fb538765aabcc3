#pragma once

#include <active_flux/measurement/solution.h>

namespace ActiveFlux::internal
{
/// Finds the cells of a layout that may hold a position.
template <int dim>
class CellFinder
{
public:
  /// The layout must outlive it.
  explicit CellFinder(const Layout<dim> &layout);

  /// The most likely cell comes first.
  void for_each_near(const Position<dim> &x, const std::function<void(std::size_t)> &f) const;

  const Layout<dim> &layout;

private:
  struct Tree;
  std::shared_ptr<const Tree> tree; ///< Of the cells' bounding boxes; a box needs none.
};

/// Reads the reconstruction at fixed positions. All ranks must take part in each call.
template <int dim>
class Probes
{
public:
  /// A curved wall is known only to the error of its parabolas, and that changes when cells adapt.
  enum class Outside
  {
    refuse, ///< With an InputError, unless that error can explain it.
    take_nearest
  };

  Probes(const CellFinder<dim> &finder, const std::vector<Position<dim>> &positions,
         Outside outside);

  /// The conserved state at each position, on all ranks.
  std::vector<Components> read(const Solution<dim> &solution) const;

private:
  struct Place
  {
    std::size_t probe, cell;
    std::array<double, n_nodes<dim>> weights;
  };

  std::size_t n_probes;
  std::vector<Place> places; ///< Those in the cells of this rank.
};
} // namespace ActiveFlux::internal
