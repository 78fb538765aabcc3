#pragma once

#include <active_flux/input/parameters.h>
#include <active_flux/output/checkpoint_header.h>

namespace ActiveFlux::internal
{
/// The parameters that say which problem is solved, as far as they differ from their defaults. Only
/// the root gets them. All ranks must call this.
ProblemParameters problem_of(const Parameters &parameters);

/// What the program saves in a checkpoint besides the solver and the output.
struct RunNotes
{
  double stepping_seconds = 0.;
  Components initial_totals = {}, initial_magnitudes = {};

  // A run that an earlier release has begun goes on as it did there.
  bool follows_curves = false;  ///< Whether curved cells are taken as such, or as straight ones.
  bool may_have_levels = false; ///< Whether an adaptive box takes the fast path.

  Notes encoded() const;
};

/// Reads them from the checkpoint in the output directory, before the mesh is built. Throws an
/// InputError if there is none, or if it is damaged or of another problem. All ranks must call
/// this.
RunNotes read_notes(const Parameters &parameters);
} // namespace ActiveFlux::internal
