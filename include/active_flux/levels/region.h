#pragma once

#include <active_flux/discretization/box.h>

#include <cstdint>

namespace ActiveFlux::internal
{
/// A set of indices, kept as its runs along x. What an operation costs goes with their number, so
/// with the surface of the set.
template <int dim>
class Region
{
public:
  /// Orders the indices with x running fastest. A shift of an index adds a constant to it.
  using Key = std::int64_t;

  struct Run
  {
    Key begin, end;

    Index<dim> first() const { return index_of(begin); }
    int length() const { return static_cast<int>(end - begin); }
    bool operator==(const Run &other) const { return begin == other.begin && end == other.end; }
  };

  /// Each coordinate must lie between these.
  static constexpr int lowest = -(1 << 17), highest = dim == 3 ? 1 << 20 : 1 << 30;

  Region() = default;

  /// The indices in `[begin, end)`.
  Region(const Index<dim> &begin, const Index<dim> &end);

  /// From runs in any order, which may overlap.
  explicit Region(std::vector<Run> any_runs);

  static Run run_from(const Index<dim> &first, const int length)
  {
    return {key_of(first), key_of(first) + length};
  }

  /// Adds a run that starts no earlier than the last one.
  void append(const Run &run)
  {
    if (!list.empty() && run.begin <= list.back().end)
      list.back().end = std::max(list.back().end, run.end);
    else if (run.begin < run.end)
      list.push_back(run);
  }

  const std::vector<Run> &runs() const { return list; }
  bool empty() const { return list.empty(); }
  std::size_t size() const;
  bool operator==(const Region &other) const { return list == other.list; }

  /// The run that holds an index, or null.
  const Run *find(const Index<dim> &index) const
  {
    const Key key = key_of(index);
    const Run *run = list.data();
    for (std::size_t n = list.size(); n > 1; n -= n / 2)
      run += run[n / 2].begin <= key ? n / 2 : 0;
    return !empty() && run->begin <= key && key < run->end ? run : nullptr;
  }

  bool contains(const Index<dim> &index) const { return find(index) != nullptr; }

  template <class Function>
  void for_each(const Function &f) const
  {
    for (const Run &run : list)
      for (Key key = run.begin; key < run.end; ++key)
        f(index_of(key));
  }

  Region operator|(const Region &other) const;
  Region operator&(const Region &other) const;
  Region operator-(const Region &other) const;

  Region shifted(int direction, int distance) const;

  /// The part whose coordinate along a direction lies in `[begin, end)`.
  Region clipped(int direction, int begin, int end) const;
  Region clipped(const Index<dim> &begin, const Index<dim> &end) const;

  /// With `below` more layers on its lower side along a direction, and `above` on the upper one.
  Region widened(int direction, int below, int above) const;

  /// With so many more layers all around, also at the corners.
  Region dilated(int layers) const;

  /// The places of a kind that these cells have.
  Region closure(int kind) const;

  /// The cells of the level before that hold any of these, and those of the next that these hold.
  Region parents() const;
  Region children() const;

private:
  static constexpr int bits = 63 / dim;

  static Key key_of(const Index<dim> &index)
  {
    Key key = 0;
    for (int d = 0; d < dim; ++d)
      key += (Key{index[d]} - lowest) << (bits * d);
    return key;
  }

  static Index<dim> index_of(const Key key)
  {
    constexpr Key mask = std::numeric_limits<Key>::max() >> (63 - bits);
    Index<dim> index;
    for (int d = 0; d < dim; ++d)
      index[d] = static_cast<int>(((key >> (bits * d)) & mask) + lowest);
    return index;
  }

  std::vector<Run> list; ///< They ascend, and do not touch.
};

/// A region on each level.
template <int dim>
using Regions = std::vector<Region<dim>>;
} // namespace ActiveFlux::internal
