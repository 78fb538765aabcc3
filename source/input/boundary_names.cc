#include <active_flux/base/world.h>
#include <active_flux/input/boundary_names.h>
#include <active_flux/input/text.h>

namespace ActiveFlux::internal
{
namespace
{
bool is_in_identifier(const char c)
{
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
}

std::string as_identifier(std::string name)
{
  std::replace_if(name.begin(), name.end(), std::not_fn(is_in_identifier), '_');
  return name;
}
} // namespace

BoundaryNames::BoundaryNames(const Parameters &parameters)
{
  const BoundaryParameters &boundary = parameters.boundary;
  const bool are_needed =
      !boundary.named_conditions.empty() ||
      !(boundary.state.expression + boundary.discharge + parameters.mesh.boundary_ids +
        parameters.output.forces + parameters.output.fluxes)
           .empty();
  if (are_needed && !parameters.mesh.file.empty()) {
    parameters.check_general_mesh();
    blaming("Mesh/File", [&] {
      world().together(
          [&] { groups = read_gmsh_file(parameters.mesh.file[0], parameters.dimension).names; });
    });
  }
}

std::map<unsigned int, BoundaryKind> BoundaryNames::conditions(const BoundaryParameters &boundary)
{
  std::map<unsigned int, BoundaryKind> kinds = boundary.conditions;
  for (const auto &[name, kind] : boundary.named_conditions)
    if (const unsigned int id = id_of(name); kinds.emplace(id, kind).first->second != kind)
      throw InputError(text("the boundary '", name, "', whose id is ", id,
                            ", is given two different conditions"));
  return kinds;
}

Constants BoundaryNames::constants_for(const std::string &formulas, Constants constants)
{
  const std::set<std::string> reserved = {"x", "y", "z", "t", "id", "pi", "Pi"};
  for (const PhysicalName &group : groups)
    if (const std::string name = as_identifier(group.name);
        group.may_be_boundary && std::isdigit(name[0]) == 0 && reserved.count(name) == 0 &&
        constants.count(name) == 0 && mentions(formulas, name))
      constants[name] =
          *use([&](const std::string &other) { return as_identifier(other) == name; });
  return constants;
}

unsigned int BoundaryNames::id_of(const std::string &name)
{
  const auto is_alike = [&](const std::string &other) {
    return canonical(other) == canonical(name);
  };
  if (const auto id = use([&](const std::string &other) { return other == name; }))
    return *id;
  if (const auto id = use(is_alike))
    return *id;

  std::vector<std::string> known;
  for (const PhysicalName &group : groups)
    if (group.may_be_boundary)
      known.push_back(group.name);
    else if (is_alike(group.name))
      throw InputError(text("'", name, "' is a physical group of dimension ", group.dimension,
                            ", but a boundary is a physical curve in 2D, and a surface in 3D"));
  throw InputError(text(
      "unknown boundary '", name, "'; ",
      known.empty()
          ? "expected a number, since the mesh has no named physical curves or surfaces from Gmsh"
          : suggestion(name, known)));
}

std::optional<unsigned int>
BoundaryNames::use(const std::function<bool(const std::string &)> &matches)
{
  std::optional<unsigned int> id;
  for (const PhysicalName &group : groups)
    if (group.may_be_boundary && matches(group.name)) {
      if (id && id != group.id)
        throw InputError(text("the name '", group.name, "' fits both the physical groups ", *id,
                              " and ", group.id, "; use the numbers"));
      id = group.id;
      used.push_back(group);
    }
  return id;
}

bool mentions(const std::string &formulas, const std::string &name)
{
  for (auto start = formulas.begin(); start != formulas.end();) {
    const auto end = std::find_if_not(start, formulas.end(), is_in_identifier);
    if (std::equal(start, end, name.begin(), name.end()) && (end == formulas.end() || *end != '('))
      return true;
    start = std::find_if(end, formulas.end(), is_in_identifier);
  }
  return false;
}
} // namespace ActiveFlux::internal
