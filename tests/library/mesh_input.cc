// The triangulations and mappings that parameters describe. These tests run on any number of ranks.
#include <active_flux/base/world.h>
#include <active_flux/discretization/fe_active_flux.h>
#include <active_flux/discretization/read_mesh.h>
#include <active_flux/discretization/topology.h>
#include <active_flux/simulation/mesh/make_mesh.h>
#include <active_flux/solver/curved_cells.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

#include <gtest/gtest.h>

#include <fstream>
#include <iomanip>
#include <random>

namespace Tests
{
namespace
{
using namespace ActiveFlux;
using namespace ActiveFlux::internal;
using Settings = std::map<std::string, std::string>;

constexpr double pi = dealii::numbers::PI;

class MeshInput : public testing::Test
{
protected:
  static void SetUpTestSuite()
  {
    join_world();
    std::string name = std::filesystem::temp_directory_path() / "active-flux-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder = name;
  }

  static void TearDownTestSuite()
  {
    std::filesystem::remove_all(folder);
    if (world().size > 1)
      leave_world({}, 0);
  }

  /// Runs a script, which meshes its geometry and saves that to files whose names end in .msh.
  static void run_gmsh(const std::string &script)
  {
    std::ofstream(folder / "script.geo") << script << '\n';
    const std::string command = text("env -i PATH=\"$PATH\" HOME=", folder,
                                     " gmsh -v 1 -parse_and_exit ", folder / "script.geo");
    ASSERT_EQ(std::system(command.c_str()), 0);
  }

  /// Saves the orders from 1 on as complete1.msh, incomplete1.msh and so on.
  static void save_orders(const std::string &script, const int highest)
  {
    for (const bool incomplete : {false, true})
      run_gmsh(text(script, "Mesh.SecondOrderIncomplete = ", incomplete, "; For p In {1:", highest,
                    "}\nSetOrder p; Save Sprintf(\"", incomplete ? "in" : "",
                    "complete%g.msh\", p);\nEndFor"));
  }

  static Settings file(const std::string &name, Settings more = {})
  {
    more["Mesh/File"] = folder / (name + ".msh");
    return more;
  }

  static Settings meshed(const std::string &script, Settings more = {})
  {
    run_gmsh(script + "Save \"mesh.msh\";");
    return file("mesh", std::move(more));
  }

  static inline std::filesystem::path folder;
};

/// What the cells of all ranks add up to.
struct Measures
{
  double volume = 0.;
  std::map<unsigned int, double> areas; ///< By boundary id.
};

template <int dim>
struct Built
{
  explicit Built(const Settings &settings, const int refinements = 0,
                 const bool follows_curves = true)
  {
    parameters.table.set("Dimension", std::to_string(dim));
    for (const auto &[path, value] : settings)
      parameters.table.set(path, value);
    setup.emplace(parameters);
    initial = make_mesh(parameters, *setup, refinements, follows_curves);
  }

  dealii::Triangulation<dim> &mesh() const { return *initial.triangulation; }

  const dealii::Mapping<dim> &mapping() const
  {
    static const dealii::MappingQ<dim> straight(1);
    return initial.mapping ? *initial.mapping : straight;
  }

  Measures measure() const
  {
    const dealii::FE_Q<dim> element(1);
    dealii::FEValues<dim> inside(mapping(), element, dealii::QGauss<dim>(3),
                                 dealii::update_JxW_values);
    dealii::FEFaceValues<dim> outside(mapping(), element, dealii::QGauss<dim - 1>(3),
                                      dealii::update_JxW_values);
    const auto total = [](const auto &values) {
      return std::accumulate(values.get_JxW_values().begin(), values.get_JxW_values().end(), 0.);
    };
    Measures result;
    std::array<double, 10> areas = {};
    for (const auto &cell : mesh().active_cell_iterators())
      if (cell->is_locally_owned()) {
        inside.reinit(cell);
        result.volume += total(inside);
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f) && !cell->has_periodic_neighbor(f)) {
            outside.reinit(cell, f);
            areas.at(cell->face(f)->boundary_id()) += total(outside);
          }
      }
    result.volume = world().sum(result.volume);
    for (unsigned int id = 0; id < areas.size(); ++id)
      if (const double area = world().sum(areas[id]); area > 0.)
        result.areas[id] = area;
    return result;
  }

  /// The largest distance between the places that two cells give to one node.
  double mismatch() const
  {
    const dealii::FE_Q<dim> element(2);
    dealii::DoFHandler<dim> dofs(mesh());
    dofs.distribute_dofs(element);
    dealii::FEValues<dim> nodes(mapping(), element, element.get_unit_support_points(),
                                dealii::update_quadrature_points);
    std::vector<dealii::types::global_dof_index> indices(element.n_dofs_per_cell());
    std::map<dealii::types::global_dof_index, dealii::Point<dim>> places;
    double largest = 0.;
    for (const auto &cell : dofs.active_cell_iterators())
      if (!cell->is_artificial()) {
        nodes.reinit(cell);
        cell->get_dof_indices(indices);
        for (std::size_t i = 0; i < indices.size(); ++i) {
          const dealii::Point<dim> &x = nodes.quadrature_point(i);
          largest = std::max(largest, places.emplace(indices[i], x).first->second.distance(x));
        }
      }
    return world().max(largest);
  }

  /// The largest error in the distance from the origin, at the vertices of a boundary.
  double radius_error(const unsigned int id, const double radius) const
  {
    double largest = 0.;
    for (const auto &cell : mesh().active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (cell->is_locally_owned() && cell->face(f)->boundary_id() == id)
          for (const unsigned int v : cell->face(f)->vertex_indices()) {
            const unsigned int vertex = dealii::GeometryInfo<dim>::face_to_cell_vertices(f, v);
            largest =
                std::max(largest, std::abs(mapping().get_vertices(cell)[vertex].norm() - radius));
          }
    return world().max(largest);
  }

  /// The same for all periodic copies of a point.
  std::array<double, dim> key_of(const dealii::Point<dim> &x, const double period) const
  {
    std::array<double, dim> key;
    for (int d = 0; d < dim; ++d) {
      key[d] = std::round(1048576. * x[d] / period);
      if (initial.periodic[d] && x[dim - 1] <= periodic_up_to)
        key[d] -= 1048576. * std::floor(key[d] / 1048576.);
    }
    return key;
  }

  /// A rank must know all cells that touch its own, also across periodic sides, and a periodic
  /// neighbour must lie one `period` away.
  void check_neighbours(const double period = 1.) const
  {
    std::vector<double> mine;
    std::map<std::array<double, dim>, int> known, all;
    for (const auto &cell : mesh().active_cell_iterators()) {
      for (const unsigned int v : cell->vertex_indices()) {
        const std::array<double, dim> key = key_of(cell->vertex(v), period);
        known[key] += cell->is_artificial() ? 0 : 1;
        if (cell->is_locally_owned())
          mine.insert(mine.end(), key.begin(), key.end());
      }
      for (const unsigned int f : cell->face_indices())
        if (cell->is_locally_owned() && cell->has_periodic_neighbor(f)) {
          const auto other = cell->periodic_neighbor(f)->face(cell->periodic_neighbor_face_no(f));
          EXPECT_NEAR(other->center().distance(cell->face(f)->center()) / period, 1., 1e-13);
        }
    }
    const auto key_at = [](const std::vector<double> &list, const std::size_t i) {
      std::array<double, dim> key;
      std::copy_n(&list[i], dim, key.begin());
      return key;
    };
    const std::vector<double> everyone = world().concatenate(mine);
    for (std::size_t i = 0; i < everyone.size(); i += dim)
      ++all[key_at(everyone, i)];
    int n_incomplete = 0;
    for (std::size_t i = 0; i < mine.size(); i += dim)
      n_incomplete += known[key_at(mine, i)] == all[key_at(mine, i)] ? 0 : 1;
    EXPECT_EQ(n_incomplete, 0);
  }

  void refine_right_half()
  {
    for (const auto &cell : mesh().active_cell_iterators())
      if (cell->is_locally_owned() && cell->center()[0] > 0.)
        cell->set_refine_flag();
    mesh().execute_coarsening_and_refinement();
  }

  double periodic_up_to = std::numeric_limits<double>::infinity();
  Parameters parameters;
  std::optional<Setup<dim>> setup;
  InitialMesh<dim> initial;
};

template <int dim>
void expect_refusal(const Settings &settings, const std::string &cause)
{
  try {
    const Built<dim> built(settings);
    ADD_FAILURE() << "expected an error with: " << cause;
  } catch (const InputError &error) {
    EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
  }
}

Settings generator(const std::string &name, const std::string &arguments, Settings more = {})
{
  more.insert({{"Mesh/Generator", name}, {"Mesh/Generator arguments", arguments}});
  return more;
}

const std::string occ = "SetFactory(\"OpenCASCADE\");";

/// A quarter of the ring between the radii 1 and 2, with `n` cells along each arc.
std::string quarter_ring(const int n, const bool has_quadrilaterals)
{
  return text(R"(
    Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0};
    Point(5) = {0, 1, 0}; Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5};
    Circle(4) = {5, 1, 2}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
    Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = )",
              n + 1, "; Transfinite Surface{1};",
              has_quadrilaterals ? "Recombine Surface{1};" : "");
}

enum Solid
{
  tetrahedra,
  prisms,
  hexahedra
};

/// That, one unit high. The inner wall has the id 1.
std::string quarter_pipe(const int n, const Solid solid)
{
  return quarter_ring(n, solid == hexahedra) + "e[] = Extrude{0, 0, 1}{Surface{1}; Layers{1};" +
         (solid == tetrahedra ? "" : "Recombine;") +
         "}; Physical Surface(1) = {e[5]}; Physical Volume(2) = {e[1]};";
}

/// The unit cube, with the ids 1 to 6 on its sides.
std::string cube(const std::string &more = "")
{
  return occ + R"(Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.9; Physical Volume(9) = {1};
    For i In {1:5}
      Physical Surface(i) = {i};
    EndFor
    Physical Surface("lid", 6) = {6};)" +
         more + "Mesh 3;";
}

const std::string periodic_cube = R"(
    Periodic Surface{2} = {1} Translate{1, 0, 0}; Periodic Surface{4} = {3} Translate{0, 1, 0};
    Periodic Surface{6} = {5} Translate{0, 0, 1};)";

/// Writes hexahedra between the points of a lattice, each turned or mirrored at random. Unless it
/// `is_even`, one inner point is out of line.
void write_lattice(const std::filesystem::path &path, const int n, const double width,
                   const bool is_even)
{
  std::ofstream out(path);
  const int m = n + 1;
  out << std::setprecision(17) << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << m * m * m;
  for (int i = 0; i < m * m * m; ++i)
    out << '\n'
        << i + 1 << ' ' << width * (i % m + (!is_even && i == 1 + m + m * m ? 0.1 : 0.)) / n << ' '
        << width * (i / m % m) / n << ' ' << width * (i / m / m % m) / n;
  out << "\n$EndNodes\n$Elements\n" << n * n * n;
  std::mt19937 random(n);
  for (int k = 0; k < n * n * n; ++k) {
    std::array<int, 3> strides = {1, m, m * m};
    std::shuffle(strides.begin(), strides.end(), random);
    const unsigned int flips = random();
    out << '\n' << k + 1 << " 5 0";
    for (const unsigned int corner : {0, 1, 3, 2, 4, 5, 7, 6}) {
      int node = 1 + k % n + m * (k / n % n) + m * m * (k / n / n);
      for (int d = 0; d < 3; ++d)
        node += ((corner ^ flips) >> d & 1U) * strides[d];
      out << ' ' << node;
    }
  }
  out << "\n$EndElements\n";
}

/// Any node in the wrong place of Gmsh's order would curve them.
TEST_F(MeshInput, StraightElementsOfAnyOrderNeedNoMapping)
{
  const std::string base = R"(
    Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {1.5, 1, 0}; Point(4) = {0, 1, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4};
    Plane Surface(1) = {1}; Transfinite Curve{1:4} = 2; Transfinite Surface{1};)";
  const auto check = [&](const auto dim, const std::string &script, const int highest) {
    save_orders(base + script, highest);
    for (int order = 1; order <= highest; ++order)
      for (const char *kind : {"complete", "incomplete"}) {
        const Built<dim> built(file(text(kind, order)));
        EXPECT_EQ(unless_linear(*built.initial.mapping), nullptr) << script << kind << order;
        EXPECT_NEAR(built.measure().volume, 1.75, 1e-13);
      }
  };
  const std::string extrude = "Extrude{0.2, 0, 1}{Surface{1}; Layers{1};";
  for (const std::string shape : {"", "Recombine Surface{1};"}) {
    check(std::integral_constant<int, 2>(), shape + "Mesh 2;", 10);
    check(std::integral_constant<int, 3>(), shape + extrude + "Recombine;} Mesh 3;", 7);
  }
  check(std::integral_constant<int, 3>(), extrude + "} Mesh 3;", 7);
}

TEST_F(MeshInput, RefinementFollowsTheCurvesOfEachOrder)
{
  for (const bool has_quadrilaterals : {false, true}) {
    save_orders(
        quarter_ring(3, has_quadrilaterals) +
            "Physical Curve(1) = {4}; Physical Surface(2) = {1}; ReverseMesh Surface{1}; Mesh 2;",
        6);
    for (int order = 2; order <= 6; ++order)
      for (const char *kind : {"complete", "incomplete"}) {
        SCOPED_TRACE(text(kind, order, has_quadrilaterals));
        Built<2> built(file(text(kind, order)), 2);
        built.refine_right_half();
        // The error of interpolating a circle at equal distances h is below h^(p + 1)/(4 (p + 1)).
        const double bound = std::pow(pi / 6. / order, order + 1) / (4 * (order + 1)) + 1e-8;
        EXPECT_LT(built.radius_error(1, 1.), bound);
        EXPECT_NEAR(built.measure().volume, 0.75 * pi, 5. * bound + 1e-7);
        EXPECT_LT(built.mismatch(), 1e-14);
      }
  }
}

TEST_F(MeshInput, CurvedSolidsConvergeAtFourthOrder)
{
  for (const Solid solid : {tetrahedra, prisms, hexahedra}) {
    std::map<std::string, std::vector<double>> errors;
    for (const int n : {3, 6}) {
      save_orders(quarter_pipe(n, solid) + "Mesh 3;", 4);
      for (const std::string name :
           {"complete2", "incomplete2", "complete3", "incomplete3", "complete4", "incomplete4"}) {
        SCOPED_TRACE(text(name, ' ', solid));
        const Built<3> built(file(name));
        const Measures measures = built.measure();
        errors[name].push_back(std::abs(measures.volume - 0.75 * pi));
        EXPECT_NEAR(measures.areas.at(1), 0.5 * pi, 1e-3);
        EXPECT_LT(built.mismatch(), 1e-14);
      }
    }
    for (const auto &[name, pair] : errors) {
      EXPECT_LT(pair[0], 1e-3) << name << ' ' << solid;
      EXPECT_GT(std::log2(pair[0] / pair[1]), 3.7) << name << ' ' << solid;
    }
  }
}

TEST_F(MeshInput, ABallOfTetrahedra)
{
  const Settings ball = meshed(occ + R"(Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 0.6;
    Mesh.MeshSizeMax = 0.6; Physical Surface(1) = {1}; Physical Volume(2) = {1}; Mesh 3;
    SetOrder 3;)",
                               {{"Mesh/Boundary ids", "if(x^2 + y^2 + z^2 > 0.98, id, 5)"}});
  const Built<3> built(ball, 1);
  const Measures measures = built.measure();
  EXPECT_NEAR(measures.volume, 4. / 3. * pi, 2e-2);
  EXPECT_EQ(measures.areas.size(), 1);
  EXPECT_LT(built.radius_error(1, 1.), 1e-2);
  EXPECT_LT(built.mismatch(), 1e-14);
  built.check_neighbours();

  const Built<3> straight(ball, 0, false);
  EXPECT_EQ(unless_linear(*straight.initial.mapping), nullptr);
  EXPECT_LT(straight.measure().volume, 3.9);
}

TEST_F(MeshInput, SolidsInAllFormats)
{
  std::string script = cube() + "SetOrder 2;";
  const std::array formats = {"1",
                              "2.2",
                              "4.0",
                              "4.1",
                              "2.2; Mesh.Binary = 1",
                              "4.1; Mesh.SaveParametric = 1",
                              "4.1; PartitionMesh 3",
                              "2.2; Mesh.PartitionOldStyleMsh2 = 0"};
  for (std::size_t i = 0; i < formats.size(); ++i)
    script += text("Mesh.MshFileVersion = ", formats[i], "; Save \"format", i, ".msh\";");
  run_gmsh(script);
  for (std::size_t i = 0; i < formats.size(); ++i) {
    SCOPED_TRACE(formats[i]);
    const Measures measures =
        Built<3>(file(text("format", i), {{"Boundary/Conditions", i > 0 ? "lid: wall" : ""}}))
            .measure();
    EXPECT_NEAR(measures.volume, 1., 1e-13);
    for (unsigned int id = 1; id <= 6; ++id)
      EXPECT_NEAR(measures.areas.at(id), 1., 1e-13);
  }
}

TEST_F(MeshInput, HexahedraAmongPrisms)
{
  const Built<3> built(meshed(occ + R"(Rectangle(1) = {0, 0, 0, 2, 1}; MeshSize{:} = 0.6;
    Mesh.RecombinationAlgorithm = 0; Recombine Surface{1};
    Extrude{0, 0, -1}{Surface{1}; Layers{2}; Recombine;} Mesh 3;)"),
                       1);
  const Measures measures = built.measure();
  EXPECT_NEAR(measures.volume, 2., 1e-12);
  EXPECT_NEAR(measures.areas.at(0), 10., 1e-12);
  built.check_neighbours();
}

TEST_F(MeshInput, UnstructuredHexahedra)
{
  const Built<3> built(meshed(cube("Mesh.SubdivisionAlgorithm = 2;")), 1);
  EXPECT_NEAR(built.measure().volume, 1., 1e-12);
  built.check_neighbours();
}

/// A ring whose ends are joined with a quarter turn, so that its edges cannot be oriented.
TEST_F(MeshInput, ATwistedRing)
{
  constexpr int n = 24;
  std::ofstream out(folder / "ring.msh");
  out << "$NOD " << 4 * n;
  for (int i = 0; i < n; ++i)
    for (int c = 0; c < 4; ++c) {
      const double angle = 2. * pi * i / n, twist = 0.5 * pi * c + 0.25 * angle;
      const double radius = 3. + std::cos(twist);
      out << '\n'
          << 4 * i + c + 1 << ' ' << radius * std::cos(angle) << ' ' << radius * std::sin(angle)
          << ' ' << std::sin(twist);
    }
  out << " $ENDNOD $ELM " << n;
  for (int i = 0; i < n; ++i) {
    out << '\n' << i + 1 << " 5 0 0 8";
    for (const int end : {i, i + 1})
      for (int c = 0; c < 4; ++c)
        out << ' ' << 4 * (end % n) + (c + end / n) % 4 + 1;
  }
  out << " $ENDELM" << std::endl;
  const Built<3> built(file("ring"), 2);
  EXPECT_NEAR(built.measure().volume, 12. * pi, 0.5);
  EXPECT_LT(built.mismatch(), 1e-14);
  built.check_neighbours();
}

TEST_F(MeshInput, PeriodicSolids)
{
  const Settings periodic = {{"Boundary/Default", "periodic"}};
  const auto check = [](const Settings &settings, const double width) {
    const Built<3> built(settings, 1);
    EXPECT_EQ(built.initial.periodic, (std::array{true, true, true}));
    EXPECT_TRUE(built.measure().areas.empty());
    built.check_neighbours(width);
  };
  check(meshed(cube(periodic_cube), periodic), 1.);
  for (const double width : {1e-12, 1e9}) {
    write_lattice(folder / "lattice.msh", 3, width, false);
    check(file("lattice", periodic), width);
  }
  check(generator("subdivided_hyper_cube", "3 : 0 : 2 : false", periodic), 2.);
  check({{"Mesh/Cells", "3"}, {"Mesh/Fast path", "false"}, *periodic.begin()}, 1.);

  expect_refusal<3>(meshed(cube("MeshSize{1} = 0.2;"), periodic), "use Periodic Surface");
  expect_refusal<3>(file("mesh", {{"Boundary/Conditions", "lid: periodic"}}), "one-sided");
}

bool is_box(const dealii::Triangulation<3> &mesh)
{
  dealii::DoFHandler<3> dof_handler(mesh);
  dof_handler.distribute_dofs(FE_ActiveFlux<3>());
  return read_mesh(dof_handler, MeshChoices<3>{1}).topology->box.has_value();
}

TEST_F(MeshInput, BricksPointAlongTheAxes)
{
  write_lattice(folder / "lattice.msh", 2, 2., true);
  const Built<3> built(file("lattice"));
  EXPECT_TRUE(is_box(built.mesh()));
  for (const auto &cell : built.mesh().cell_iterators())
    for (int d = 0; d < 3; ++d)
      EXPECT_EQ(cell->vertex(1 << d)[d] - cell->vertex(0)[d], 1.);
}

TEST_F(MeshInput, ABoxThatIsPeriodicInPart)
{
  Built<3> built({{"Mesh/Cells", "4"},
                  {"Mesh/Boundary ids", "if(id < 2 & z < 0.25, 9, id)"},
                  {"Boundary/Conditions", "9: periodic"}},
                 1);
  built.periodic_up_to = 0.25;
  EXPECT_FALSE(is_box(built.mesh()));
  const Measures measures = built.measure();
  for (unsigned int id = 0; id < 6; ++id)
    EXPECT_NEAR(measures.areas.at(id), id < 2 ? 0.75 : 1., 1e-13);
  built.check_neighbours();
}

TEST_F(MeshInput, APeriodicPipe)
{
  const Built<3> built(meshed(quarter_pipe(3, prisms) + R"(Physical Surface(3) = {1, e[0]};
    Mesh 3; SetOrder 2;)",
                              {{"Boundary/Conditions", "3: periodic"}}),
                       1);
  EXPECT_EQ(built.initial.periodic, (std::array{false, false, true}));
  built.check_neighbours();
  Built<3>(generator("cylinder", "1 : 1", {{"Boundary/Conditions", "1: periodic, 2: periodic"}}), 1)
      .check_neighbours(2.);
}

TEST_F(MeshInput, BadSolidsNameTheCause)
{
  const std::string box = occ + "Box(1) = {0, 0, 0, 1, 1, 1}; Mesh.MeshSizeMin = 0.5;";
  expect_refusal<2>(meshed(box + "Mesh 3;"), "set Dimension = 3");
  expect_refusal<3>(meshed(quarter_ring(3, true) + "Mesh 2;"), "set Dimension = 2");
  expect_refusal<3>(meshed(box + "Recombine Surface{1}; Mesh 3;"), "pyramids");
  expect_refusal<3>(meshed(box + "Box(2) = {0.4, 0.4, 0.4, 0.1, 0.1, 0.1}; Mesh 3;"),
                    "overlap near");
  for (const char *other : {"1, 0, 0, 1, 1, 1", "1, 0.3, 0.4, 1, 0.1, 0.1", "1, 0.9, 0.9, 1, 1, 1"})
    expect_refusal<3>(meshed(text(box, "Box(2) = {", other, "}; Mesh 3;")), "share their nodes");

  const std::string two = box + "Box(2) = {1, 0, 0, 1, 1, 1};";
  EXPECT_NEAR(Built<3>(meshed(two + "Coherence; Mesh 3;")).measure().areas.at(0), 10., 1e-12);
  const Built<3> plate(meshed(two + R"(Physical Surface(4) = {2, 7}; Physical Volume(1) = {1, 2};
    MeshSize{9} = 0.2; Mesh 3;)"));
  EXPECT_NEAR(plate.measure().areas.at(4), 2., 1e-12);

  std::ofstream(folder / "fan.msh") << R"($NOD 6
    1 0 0 0  2 1 0 0  3 0 1 0  4 0 0 1  5 0 0 -1  6 1 1 1 $ENDNOD $ELM 3
    1 4 0 0 4 1 2 3 4  2 4 0 0 4 1 2 3 5  3 4 0 0 4 1 2 3 6 $ENDELM)";
  expect_refusal<3>(file("fan"), "more than two cells");
}

/// The chords of the outer ring cut through the inner one.
TEST_F(MeshInput, ANarrowCurvedGapIsNoSeam)
{
  const auto rings = [](const double gap) {
    return meshed(text(occ, "Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 2}; Disk(3) = {0, 0, 0, ",
                       1. + gap, R"(}; BooleanDifference{Surface{2}; Delete;}{Surface{3}; Delete;}
      Mesh.MeshSizeMax = 0.5; Transfinite Curve{1} = 18; Mesh 2; SetOrder 3;)"));
  };
  EXPECT_NEAR(Built<2>(rings(0.005), 1).measure().volume, pi * (5. - 1.005 * 1.005), 1e-3);
  expect_refusal<2>(rings(0.), "overlap near");
}

TEST_F(MeshInput, ThinCurvedLayers)
{
  const Built<2> built(meshed(R"(
    Point(1) = {1, 0, 0}; Point(2) = {1.0001, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 4;
    Extrude{{0, 0, 1}, {0, 0, 0}, Pi/2}{Curve{1}; Layers{6}; Recombine;} Mesh 2; SetOrder 2;)"));
  EXPECT_NEAR(built.measure().volume, 0.25 * pi * 2.0001e-4, 1e-8);
}

/// Two triangles between parabolas. The corners of the first one turn the wrong way.
TEST_F(MeshInput, CurvedElementsAreJudgedByTheirCurves)
{
  const auto bent = [](const double bulge) {
    std::ofstream out(folder / "bent.msh");
    const double nodes[][2] = {{-1, 0},      {1, 0},   {0, 0.1},    {0, 0},  {0.5, 0.05},
                               {-0.5, 0.05}, {2, 0.1}, {1.5, 0.05}, {1, 0.1}};
    out << "$NOD 9";
    for (int i = 0; i < 9; ++i) {
      const auto [x, y] = nodes[i];
      out << '\n' << i + 1 << ' ' << x << ' ' << y + 0.15 * x * x + (i == 3 ? bulge : 0.) << " 0";
    }
    out << " $ENDNOD $ELM 2\n1 9 0 0 6 1 2 3 4 5 6\n2 9 0 0 6 2 7 3 8 9 5 $ENDELM\n";
    return file("bent");
  };
  EXPECT_NEAR(Built<2>(bent(0.)).measure().volume, 0.2, 1e-13);
  expect_refusal<2>(bent(0.08), "element 1 is folded");
}

TEST_F(MeshInput, MapCoordinates)
{
  const Built<3> built(
      meshed(occ + "Box(1) = {5e5, 6e6, 100, 4, 3, 2}; MeshSize{:} = 2; Mesh 3; SetOrder 3;"));
  EXPECT_EQ(unless_linear(*built.initial.mapping), nullptr);
  EXPECT_NEAR(built.measure().volume, 24., 1e-6);
}

template <int dim>
void check_generator(const Settings &settings, const double volume, const int refinements = 0)
{
  SCOPED_TRACE(settings.at("Mesh/Generator"));
  const Built<dim> coarse(settings, refinements), fine(settings, refinements + 1);
  const double error = std::abs(fine.measure().volume / volume - 1.);
  EXPECT_LT(error, 2e-3);
  EXPECT_LT(error, std::abs(coarse.measure().volume / volume - 1.) / 10. + 1e-13);
  EXPECT_LT(fine.mismatch(), 1e-14);
  fine.check_neighbours();
}

TEST_F(MeshInput, GeneratorsFollowTheirManifolds)
{
  check_generator<2>(generator("hyper_shell", "0, 0 : 1 : 2 : 0 : true"), 3. * pi);
  check_generator<2>(generator("channel_with_cylinder", "0.03 : 2 : 2 : true"),
                     2.2 * 0.41 - pi * 0.0025);
  const std::string shell = "0, 0, 0 : 1 : 2 : 0 : true";
  check_generator<3>(generator("hyper_shell", shell), 28. / 3. * pi, 1);
  check_generator<3>(generator("half_hyper_shell", shell), 14. / 3. * pi, 1);
  check_generator<3>(generator("quarter_hyper_shell", shell), 7. / 6. * pi, 1);
  check_generator<3>(generator("hyper_ball", "0, 0, 0 : 1 : false"), 4. / 3. * pi, 1);
  check_generator<3>(generator("cylinder", "1 : 1"), 2. * pi);
  const std::string colorize = DEAL_II_VERSION_GTE(9, 6, 0) ? " : false" : "";
  check_generator<3>(generator("cylinder_shell", "1 : 1 : 2 : 6 : 1" + colorize), 3. * pi);
  check_generator<3>(
      generator("plate_with_a_hole", "0.4 : 1 : 0 : 0 : 1 : 0 : 0, 0, 0 : 0 : 1 : 1 : 2 : true"),
      6. - 0.16 * pi);
  check_generator<3>(generator("hyper_L", "-1 : 1 : false"), 7.);
  EXPECT_EQ(unless_linear(*Built<3>(generator("hyper_L", "-1 : 1 : false")).initial.mapping),
            nullptr);
}

TEST_F(MeshInput, AdaptiveLevelsFollowTheManifolds)
{
  if (world().size == 1)
    GTEST_SKIP() << "Adaptive levels would start MPI for all later tests.";
  const Settings ring =
      generator("hyper_shell", "0, 0 : 1 : 2 : 8 : true", {{"Refinement/Levels", "1"}});
  Built<2> curved(ring, 1), flattened(ring, 1, false);
  for (Built<2> *built : {&curved, &flattened})
    built->refine_right_half();
  EXPECT_LT(curved.radius_error(0, 1.), 1e-14);
  EXPECT_NEAR(flattened.measure().volume, 3. * 8. * std::sin(pi / 8.), 1e-13);
}

TEST_F(MeshInput, ATransfiniteManifoldOutlivesTheCoarseMesh)
{
  Built<2> built(generator("eccentric_hyper_shell", "0, 0 : 0.2, 0 : 1 : 2 : 8"));
  for (int i = 0; i < 2; ++i)
    built.refine_right_half();
  EXPECT_LT(built.radius_error(0, 1.), 1e-9);
  EXPECT_NEAR(built.measure().volume, 3. * pi, 1e-2);

  const Built<2> channel(generator("channel_with_cylinder", "0.03 : 2 : 2 : true",
                                   {{"Mesh/Boundary ids", "if(id == 3, 9, id)"},
                                    {"Boundary/Conditions", "9: periodic"}}),
                         1);
  EXPECT_NEAR(channel.measure().areas.at(2), 0.1 * pi, 1e-4);
}
} // namespace
} // namespace Tests
