#include <active_flux/base/exceptions.h>
#include <active_flux/input/text.h>
#include <active_flux/output/patches.h>
#include <active_flux/output/snapshot_files.h>
#include <active_flux/output/snapshot_size.h>

#include <cstring>

namespace ActiveFlux::internal
{
namespace
{
std::string xml_name(const std::string &name)
{
  const std::map<char, std::string> entities = {
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}};
  std::string result;
  for (const char c : name)
    result += entities.count(c) > 0
                  ? entities.at(c)
                  : std::string(1, std::iscntrl(static_cast<unsigned char>(c)) != 0 ? ' ' : c);
  return result;
}

/// deal.II would give the time and the number alone, and with only six digits.
std::string field_data(const std::size_t number, const double time, NamedNumbers fields)
{
  fields.insert(fields.begin(), {{"CYCLE", {static_cast<double>(number)}}, {"TIME", {time}}});
  std::string xml;
  for (const auto &[name, values] : fields)
    xml += text(R"(<DataArray type="Float64" Name=")", name, R"(" NumberOfTuples=")", values.size(),
                R"(" format="ascii">)", exact_list(values), "</DataArray>\n");
  return "<FieldData>\n" + xml + "</FieldData>\n";
}

/// A whole VTU file with one piece. The patches are of no further use.
template <int dim>
std::string vtu_text(Patches<dim> &patches, const unsigned int n_subdivisions)
{
  dealii::DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = decltype(flags.compression_level)::best_speed;
  flags.write_higher_order_cells = dim > 1 && n_subdivisions > 1;
  patches.set_flags(flags);

  // Since 9.5, deal.II writes curved cells in version 2.2 of the format, which meshio refuses. It
  // differs from version 0.1 only in the order of two edges of a hexahedron.
  if (DEAL_II_VERSION_GTE(9, 5, 0) && dim == 3 && flags.write_higher_order_cells)
    patches.swap_points(15, 17);

  std::ostringstream stream;
  stream.exceptions(std::ios::badbit);
  patches.write_vtu(stream);
  std::string xml = stream.str();
  constexpr std::string_view version = R"(<VTKFile type="UnstructuredGrid" version=")";
  xml.replace(xml.find(version) + version.size(), 3, "0.1");
  return xml;
}

/// Gives the root the patches of the other ranks.
template <int dim>
void gather(const Snapshot<dim> &snapshot, Patches<dim> &patches)
{
  // A message is a list of doubles, and each holds two floats.
  const Communicator &ranks = snapshot.solution.grid.ranks();
  const std::size_t n_bytes = sizeof(float) * snapshot.n_rows() * snapshot.n_points();
  const std::size_t width = (n_bytes + sizeof(double) - 1) / sizeof(double);

  Communicator::Messages outgoing;
  std::vector<float> data(2 * width);
  for (std::size_t k = 0; k < snapshot.solution.grid.layout.n_cells() && !ranks.is_root(); ++k) {
    snapshot.fill(k, data.data());
    std::vector<double> &list = outgoing[0];
    list.resize(width * snapshot.solution.grid.layout.n_cells());
    std::memcpy(&list[width * k], data.data(), n_bytes);
  }

  for (auto &message : ranks.exchange(std::move(outgoing))) {
    const std::vector<double> list = std::move(message.second);
    patches.add(list.size() / width, [&](const std::size_t i, float *target) {
      std::memcpy(target, &list[width * i], n_bytes);
    });
  }
}
} // namespace

template <int dim>
void write_vtu(const Snapshot<dim> &snapshot, const std::size_t number, const double time,
               SharedFile &file)
{
  const Communicator &ranks = file.ranks;
  const Layout<dim> &layout = snapshot.solution.grid.layout;
  const bool is_one_piece = layout.topology->n_cells <= most_cells_in_one_piece;
  const std::size_t n_own = is_one_piece && !ranks.is_root() ? 0 : layout.n_cells();
  const std::size_t per_piece = is_one_piece ? most_cells_in_one_piece : cells_per_piece;
  const auto most = static_cast<std::size_t>(ranks.max(static_cast<double>(layout.n_cells())));

  // In each round, every rank appends a piece. The first piece of the root keeps its surroundings.
  std::uint64_t end = 0;
  std::string ending;
  for (std::size_t first = 0; first < most; first += per_piece) {
    Patches<dim> patches(snapshot, xml_name);
    patches.add_own(std::min(first, n_own), std::min(first + per_piece, n_own));
    if (is_one_piece)
      gather(snapshot, patches);

    std::string xml, opening;
    std::string_view piece;
    if (const bool is_first = ranks.is_root() && first == 0; is_first || first < n_own) {
      xml = vtu_text(patches, snapshot.n_subdivisions);
      const std::size_t start = xml.find("<Piece"), stop = xml.rfind("</UnstructuredGrid>");
      piece = std::string_view(xml).substr(start, stop - start);
      if (is_first) {
        opening = xml.substr(0, start) + field_data(number, time, patches.frame_fields());
        ending = xml.substr(stop);
      }
    }

    const auto size = static_cast<double>(opening.size() + piece.size());
    double before = size;
    ranks.sum_before(&before, 1);
    file.write(end + static_cast<std::uint64_t>(before), opening);
    file.write(end + static_cast<std::uint64_t>(before) + opening.size(), piece);
    end += static_cast<std::uint64_t>(ranks.sum(size));
  }
  file.write(end, ending);
}

#define ACTIVE_FLUX_INSTANTIATE(dim)                                                               \
  template void write_vtu(const Snapshot<dim> &, std::size_t, double, SharedFile &);
ACTIVE_FLUX_FOR_EACH_DIMENSION(ACTIVE_FLUX_INSTANTIATE)
#undef ACTIVE_FLUX_INSTANTIATE
} // namespace ActiveFlux::internal
