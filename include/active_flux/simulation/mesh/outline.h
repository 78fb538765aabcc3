#pragma once

#include <active_flux/input/gmsh_file.h>

namespace ActiveFlux::internal
{
/// An edge that only one cell has. That cell lies to its left.
struct OuterEdge
{
  unsigned int start, end;
  std::size_t cell;
  std::size_t part; ///< The same for all cells that are joined by edges.
  unsigned int id;  ///< Of its physical curve, or zero.
};

/// The boundary of a mesh whose cells are convex and anticlockwise. An edge in several physical
/// curves gets the id that is among the `preferred` ones, or else the lowest. Throws an InputError
/// if two cells lie on the same side of an edge, or if an edge has two preferred ids.
std::vector<OuterEdge> find_outline(const GmshFile &file,
                                    const std::vector<PhysicalName> &preferred);

/// Throws an InputError if cells overlap, or touch along a line without sharing their nodes, unless
/// physical curves mark that line as a plate.
void check_seams(const GmshFile &file, const std::vector<OuterEdge> &outline);

/// A point in a message, with enough digits for map coordinates.
std::string place(const Values<2> &x);

[[noreturn]] void refuse_overlap(const GmshFile::Element &a, const GmshFile::Element &b,
                                 const Values<2> &x);
} // namespace ActiveFlux::internal
