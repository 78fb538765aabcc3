#pragma once

#include <active_flux/base/array.h>
#include <active_flux/base/communicator.h>

#include <cmath>
#include <memory>

namespace ActiveFlux::internal
{
/// Fetches the values in some slots from the ranks that own them.
///
/// The places of all ranks are numbered one rank after the other. All ranks take part in each call.
class GhostExchange
{
public:
  struct Ghost
  {
    std::size_t place;
    int slot;
  };

  /// One that fetches nothing.
  GhostExchange() = default;

  /// This rank owns the `n_owned` places from `first_owned` on, and keeps the `i`th of them in
  /// `slot_of(i)`.
  GhostExchange(const Communicator &ranks, std::size_t first_owned, std::size_t n_owned,
                const std::vector<Ghost> &ghosts, const std::function<int(std::size_t)> &slot_of);

  /// Fills the ghosts' slots of `target` with what their owners have in `source`.
  void update(const Array &source, const Array &target) const;

  /// The other way round: raises what each owner has in `owned` to the values of all its `ghosts`.
  /// No two ghosts of a rank may have the same place.
  void raise(const Array &ghosts, const Array &owned) const;

private:
  struct Implementation;
  std::shared_ptr<Implementation> implementation;
};

/// Replaces `x` by the larger of the two. A NaN wins, so that it is not lost.
inline void keep_larger(double &x, const double y)
{
  x = std::isnan(y) ? y : std::max(x, y);
}

/// Ranges `[first, second)` of numbers, in ascending order.
using Ranges = std::vector<std::pair<std::size_t, std::size_t>>;

/// Finds the places that have the `sought` ones among `n_names` names. The places of this rank,
/// from `first_owned` on, have the names `owned`. `sought` must ascend.
std::vector<std::size_t> find_places(const Communicator &ranks, std::size_t n_names,
                                     std::size_t first_owned, const Ranges &owned,
                                     const std::vector<std::size_t> &sought);
} // namespace ActiveFlux::internal
