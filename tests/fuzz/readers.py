"""For each reader: valid inputs to start from, and `write`, which puts a damaged one into a folder
and returns the command line that reads it."""

import json
import os
import re
import struct
import subprocess

from checkpoints import SIGNATURE, STORED, decode, encode, sealed
from meshes import GROUPS, PERIODIC, QUADS, gmsh, square_geometry
from mutations import mutated
from running import PRM, ROOT, SHORT_NAMES


def overrides(**settings):
    return [f"--set={SHORT_NAMES[key]}={value}" for key, value in settings.items()]


def as_tree(text):
    """The content of a plain .prm file, for JSON."""
    stack = [{}]
    for line in re.sub("#.*", "", text).replace("\\\n", "").splitlines():
        keyword, _, rest = line.strip().partition(" ")
        if keyword == "subsection":
            stack.append(stack[-1].setdefault(rest, {}))
        elif keyword == "end":
            stack.pop()
        elif keyword == "set":
            key, _, value = rest.partition("=")
            stack[-1][key.strip()] = value.strip()
    return stack[0]


def restyled(tree, style):
    return {key.replace(" ", "_20"): restyled(value, style) if isinstance(value, dict)
            else style(value) for key, value in tree.items()}


class Parameters:
    """The shipped cases and the list of all parameters, in each syntax and encoding."""
    MORE = ["include other.prm\n# \\# \\\n more\nsubsection Time\n set End time = \\\n 1\nend\n",
            "set Dimension = 2\nsubsection Mesh\n set Generator = hyper_ball\n"
            " set Generator arguments = 0, 0 : 0.5 : true\nend\n",
            'subsection Boundary\n set Conditions = 0: wall, "a: b": outflow\nend\n']
    JSON_STYLES = [str, lambda value: {"value": value, "documentation": "\u00b5: \"\\"},
                   lambda value: value.split(";")]

    def __init__(self, _):
        texts = [file.read_text() for file in sorted(PRM.rglob("*.prm"))]
        texts = [text for text in texts if ".msh" not in text]
        texts += 5 * [(ROOT / "doc/parameters.md").read_text().split("```")[1]]
        texts += 4 * self.MORE
        self.seeds = {"prm": [text.encode() for text in texts], "json": [
            json.dumps(restyled(as_tree(text), style), indent=1).encode()
            for text in texts for style in self.JSON_STYLES]}

    def write(self, random, folder):
        syntax = random.choice(["prm", "prm", "json"])
        seeds = self.seeds[syntax]
        data = random.choice(seeds)
        if random.random() < 0.1:
            data = data.decode().encode(random.choice(["utf-8-sig", "utf-16", "utf-32-be"]))
        (folder / f"input.{syntax}").write_bytes(mutated(random, data, seeds))
        (folder / "other.prm").write_bytes(random.choice(self.seeds["prm"]))
        # The file's own values are read and checked before these replace them.
        return [f"input.{syntax}", *overrides(cells=2, refinements=0, levels=0,
                                              end=random.choice([0, 1e-3]))]


class Formulas:
    """In each parameter that takes one; `#` stands for its variable."""
    SEEDS = [
        "1 + 0.5*sin(2*pi*#)^2", "if(# < 0.5 && # >= -1 || # == 2, 1, 0.125)", "# > 0.3 ? 2 : 1e-1",
        "max(#, 0.2, min(1, #, 3)) + abs(-#)", "sqrt(1 + #^2)/exp(-#) + log(2 + #)", "2^-#^2 + Pi",
        "(# != 1 & # <= 2 | # > 3) + pow(2, #)", "tanh(#) + atan2(#, 2) + cosh(#) - erfc(#)",
        "int(#) + ceil(#) + floor(.5) + rint(1.) + sign(#) + 2", "sum(#, 1, a) + avg(a, 2.5E+0)",
        "1 + rand_seed(3) + 0*rand()", "sec(#) + log10(3 + #) + asinh(#) + ln (a) + _e", "(((a)))"]
    PLACES = [("data", "x", {}), ("data", "y", dict(dim=2)), ("exact", "t", {}),
              ("inflow", "t", dict(boundary="prescribed")), ("flux", "q", dict(name="scalar")),
              ("source", "q", {}), ("source", "x", {}), ("ids", "id", dict(dim=2)),
              ("constants", "0.5", {}), ("upper", "0.5", {}), ("cfl", "0.5", {})]

    def __init__(self, _):
        self.seeds = [seed.encode() for seed in self.SEEDS]

    def write(self, random, folder):
        place, variable, settings = random.choice(self.PLACES)
        formula = mutated(random, random.choice(self.seeds), self.seeds)[:100000]
        formula = os.fsdecode(formula.replace(b"\0", b"")).replace("#", variable)
        if place == "constants":
            formula = f"a = 2, b = {formula}"
        (folder / "input.prm").write_text("")
        return ["input.prm", *overrides(**{
            "name": "burgers", "cells": 2, "end": random.choice([0, 0.01]), "vtu": False,
            "constants": "a = 2", "data": "1 + x", "solver": "none", **settings, place: formula})]


class Meshes:
    """A few cells, plane or solid, in every format that Gmsh writes."""
    PLANE = square_geometry(0.7) + GROUPS + PERIODIC
    ROUND = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Transfinite Curve{1} = 7;"""
    SOLID = """Extrude{0, 0, 1}{Surface{1}; Layers{1}; %s} Physical Volume(9) = {1};
               Physical Surface("floor", 3) = {1}; Mesh 3;"""
    VARIANTS = {
        2: [PLANE + "Mesh 2;", PLANE + QUADS + "Mesh 2;", PLANE + QUADS + "Mesh 2; SetOrder 3;",
            PLANE + "Mesh 2; Mesh.SaveParametric = 1;", PLANE + "Mesh 2; PartitionMesh 2;",
            ROUND + "Mesh 2; SetOrder 2;"],
        3: [square_geometry(2) + SOLID % "", square_geometry(2) + QUADS + SOLID % "Recombine;",
            ROUND + SOLID % "Recombine;" + "SetOrder 2;"]}
    FORMATS = [(1, 0), (2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)]
    USES = [{}, dict(refinements=1), dict(levels=1), dict(boundary="periodic"),
            dict(conditions="floor: wall")]

    def __init__(self, folder):
        self.seeds = {}
        for dim, variants in self.VARIANTS.items():
            for v, variant in enumerate(variants):
                gmsh(folder, variant + "".join(
                    f"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};"
                    f'Save "seed{dim}{v}{f}.msh";'
                    for f, (version, binary) in enumerate(self.FORMATS)), "-parse_and_exit")
            self.seeds[dim] = [file.read_bytes() for file in sorted(folder.glob(f"seed{dim}*.msh"))]

    def write(self, random, folder):
        dim = random.choice([2, 2, 3])
        seeds = self.seeds[dim]
        (folder / "input.msh").write_bytes(mutated(random, random.choice(seeds), seeds))
        (folder / "input.prm").write_text("")
        return ["input.prm", *overrides(
            dim=dim, mesh="input.msh", name="burgers", data="x^2", vtu=False,
            end=random.choice([0, 1e-3]), **random.choice(self.USES))]


class Data:
    """Columns and rasters, but no NetCDF: its library crashes on a damaged header if memory is
    limited, as it is here."""
    GRID = b"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.5\nNODATA_value -9\n" \
           b"1 2.5 -9\n3 4 5e-1\n"
    COLUMNS = [
        ("f(x)", 1, b"A title\n# time (s)\tlevel (m)\n0\t1.5\n0.25\t-2E-1\n1\t3\n2\tNaN\nend\n"),
        ("f_b(x)", 1, b'"a";"b";"c"\r\n1;0,5;x\r\n0;"1,25";y\r\n;;\r\n'),
        ("f_q(x)", 1, b"x,volume,q\n0.25,0.5,1\n0.625,0.25,2\n0.875,0.25,3\n"),
        ("f(x)", 1, b"# A\nsite\tdatetime\ttz_cd\tQ\n5s\t20d\t6s\t14n\n"
                    b"7\t2021-05-03 23:30\tEDT\t1\n"
                    b"7\t2021-05-04T00:00:01.5\tEST\t2\n7\t4 May 2021 1:00 PM\t+02:00\tIce\n"),
        ("f_H(x)", 1, b"#YY MM DD hh mm H P\n#yr mo dy hr mn m s\n2021 05 03 23 40 1.5 MM\n"
                      b"2021 05 03 23 30 2 8\n"),
        ("f(x)", 1, b'"Day","Time","Q\n(l/s)",note\n13/05/2021,23:30,1,"a\n""b"""\n'
                    b"14/05/2021,00:00,2,c #2\n"),
        ("f(x, y)", 2, b",y,x,z\n0,0,0,1\n1,0,1,2\n2,1,1,3\n3,1,0,4\n")]

    def __init__(self, folder):
        (folder / "seed.asc").write_bytes(self.GRID)
        subprocess.run(["gdal_translate", "-q", "seed.asc", "seed.tif"], cwd=folder, check=True)
        self.cases = [*self.COLUMNS, ("f(x, y)", 2, self.GRID),
                      ("f(x, y)", 2, (folder / "seed.tif").read_bytes())]
        self.seeds = [content for _, _, content in self.cases]

    def write(self, random, folder):
        call, dim, content = random.choice(self.cases)
        (folder / "input.dat").write_bytes(mutated(random, content, self.seeds))
        (folder / "input.prm").write_text("")
        return ["input.prm", *overrides(dim=dim, files="f: input.dat", name="burgers", data=call,
                                        cells=2, end=0, vtu=False, solver="none")]


class Checkpoints:
    """The stored ones of every format. The checksum fits the damage, and mostly the sizes do."""

    def __init__(self, _):
        self.cases = sorted(STORED.glob("*/checkpoint.bin"))
        self.seeds = [file.read_bytes() for file in self.cases]

    def damaged(self, random, data):
        if random.random() < 0.2:
            return sealed(mutated(random, data[:-4], self.seeds))
        if data.startswith(SIGNATURE):
            sections = decode(data)
            for name in random.choices([*sections, *8 * ["cells"]], k=random.choice([1, 1, 3])):
                sections[name] = mutated(random, sections[name], self.seeds)
            return encode(sections)
        end = 40 + struct.unpack_from("<Q", data, 16)[0]
        parts = [data[40:end], data[end:-4]]
        part = random.randrange(2)
        parts[part] = mutated(random, parts[part], self.seeds)
        return sealed(data[:16] + struct.pack("<Q", len(parts[0])) + data[24:40] + b"".join(parts))

    def write(self, random, folder):
        case = random.choice(self.cases)
        (folder / "output").mkdir()
        (folder / "output/checkpoint.bin").write_bytes(self.damaged(random, case.read_bytes()))
        return [str(case.with_name("run.prm")), "--resume",
                *overrides(checkpoints=0, end=random.choice([0.1, 0.11]))]


READERS = {"parameters": Parameters, "formulas": Formulas, "meshes": Meshes, "data": Data,
           "checkpoints": Checkpoints}
