#pragma once

#include <active_flux/output/shared_file.h>

namespace ActiveFlux::internal
{
/// The arrays of a VTU file, each with equally many bytes for every cell.
struct VtuArrays
{
  struct Array
  {
    std::string before; ///< The XML between the data of the previous array and its own.
    std::size_t bytes_per_cell;
    std::size_t stride; ///< The words in a tuple.
  };

  std::vector<Array> arrays;
  std::string ending; ///< The XML after the last data.

  /// Sets the bytes of each array for some cells of this rank. It is called from several threads.
  std::function<void(std::size_t begin, std::size_t end, const std::vector<std::uint32_t *> &)>
      fill;
};

/// Writes them compressed and in base64, with the cells of one rank after those of the other.
/// `starts` has the number of each rank's first cell, and then that of all cells. All ranks must
/// call this.
void write_arrays(SharedFile &file, const VtuArrays &content,
                  const std::vector<std::size_t> &starts);
} // namespace ActiveFlux::internal
