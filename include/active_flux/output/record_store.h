#pragma once

#include <active_flux/base/communicator.h>
#include <active_flux/base/exceptions.h>
#include <active_flux/output/cell_record.h>

namespace ActiveFlux::internal
{
/// Finds records by their keys, on whichever rank has them. A hash of each key names the rank that
/// knows where it is, so no rank sees more than its share. All ranks must take part in each call.
class RecordStore
{
public:
  /// `fault` is thrown on all ranks: here if two records have the same key, and later if a wanted
  /// key has none.
  RecordStore(const Communicator &ranks, RecordSlice slice, InputError fault);

  /// Whether each key has a record.
  std::vector<bool> contains(const std::vector<CellKey> &keys) const;

  /// Calls `take(i, record of wanted[i])` once for each `i`, in any order. Records are read and
  /// sent a few at a time. Any number of ranks may want the same one.
  void fetch(const std::vector<CellKey> &wanted,
             const std::function<void(std::size_t, CellRecord)> &take) const;

  /// The rows of these keys, one after the other.
  std::vector<double> fetch(const std::vector<CellKey> &wanted) const;

  /// Those of this rank's slice.
  const std::vector<CellKey> &keys() const { return slice.keys; }

  std::size_t width() const { return slice.width; }

  /// Of all ranks.
  std::size_t n_cells() const { return n_records; }

  const Communicator ranks;

private:
  /// A key, and where it is in a list of a rank.
  struct Entry
  {
    CellKey key;
    int rank;
    std::size_t index;
  };

  /// Takes the keys of all ranks to those that are in charge of them.
  std::vector<Entry> meet(const std::vector<CellKey> &keys) const;

  const Entry *find(const CellKey &key) const;

  RecordSlice slice;
  InputError fault;
  std::size_t n_records;
  std::vector<Entry> entries; ///< Those that this rank is in charge of, sorted.
};
} // namespace ActiveFlux::internal
