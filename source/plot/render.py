"""Draws the last snapshot of a run with ParaView: pvpython render.py STYLE OUTPUT_DIR PICTURE

The style `density` colours the outside of the mesh, `vorticity` shows vortex sheets, `mach` the
Mach number around a body of unit length, and `wake` the vorticity behind such a body.
"""

import sys
from typing import Any

from paraview import simple as pv


def vortex_sheets(source: Any) -> Any:
    """The surface on which the magnitude of the vorticity is 3."""
    linear = pv.CleantoGrid(Input=pv.Tetrahedralize(Input=source))
    gradient = pv.Gradient(Input=linear, ScalarArray=["POINTS", "velocity"], ComputeVorticity=1)
    magnitude = pv.Calculator(Input=gradient, Function="mag(Vorticity)", ResultArrayName="curl")
    return pv.Contour(Input=magnitude, ContourBy=["POINTS", "curl"], Isosurfaces=[3.0])


def mach_number(source: Any) -> Any:
    return pv.Calculator(Input=source, Function="mag(velocity)/sqrt(1.4*pressure/density)",
                         ResultArrayName="Mach")


def plane_vorticity(source: Any) -> Any:
    """Each cell is cut into linear pieces first, which follow its parabolas."""
    velocity = pv.PassArrays(Input=source, PointDataArrays=["velocity"])
    pieces = pv.CleantoGrid(Input=pv.Tessellate(Input=velocity, OutputDimension=2))
    gradient = pv.Gradient(Input=pieces, ScalarArray=["POINTS", "velocity"], ComputeVorticity=1)
    return pv.Calculator(Input=gradient, Function="Vorticity_Z", ResultArrayName="vorticity")


def main() -> None:
    style, directory, picture = sys.argv[1:]
    source = pv.PVDReader(FileName=f"{directory}/solution.pvd")
    time = source.TimestepValues[-1]
    source.UpdatePipeline(time)
    bounds = source.GetDataInformation().GetBounds()
    is_flat = bounds[4] == bounds[5]
    view = pv.CreateRenderView(ViewSize=[900, 360] if is_flat else [720, 520],
                               UseColorPaletteForBackground=0, Background=[1, 1, 1],
                               OrientationAxesVisibility=0)
    scene = pv.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = view.ViewTime = time
    if style == "vorticity":
        pv.Show(pv.Outline(Input=source), view, DiffuseColor=[0, 0, 0], AmbientColor=[0, 0, 0])
    prepare, name = {"density": (lambda data: data, "density"), "mach": (mach_number, "Mach"),
                     "vorticity": (vortex_sheets, "velocity"),
                     "wake": (plane_vorticity, "vorticity")}[style]
    shown = pv.Show(prepare(source), view, Representation="Surface",
                    NonlinearSubdivisionLevel=2 if is_flat else 0)
    pv.ColorBy(shown, ("POINTS", name, "Magnitude") if name == "velocity" else ("POINTS", name))
    colours = pv.GetColorTransferFunction(name)
    colours.ApplyPreset("Viridis (matplotlib)", True)
    shown.RescaleTransferFunctionToDataRange(False, True)
    if is_flat and style == "density":
        colours.MapControlPointsToLogSpace()
        colours.UseLogScale = 1
    if style == "wake":
        colours.ApplyPreset("Cool to Warm", True)
        colours.AutomaticRescaleRangeMode = "Never"
        colours.RescaleTransferFunction(-2, 2)
        shown.Ambient, shown.Diffuse = 1, 0
    shown.SetScalarBarVisibility(view, True)
    bar = pv.GetScalarBar(colours, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.RangeLabelFormat = "%.2g"

    if not is_flat:
        view.CameraPosition = [-1.0, -1.4, -0.9] if style == "density" else [2.6, 1.5, 1.4]
        view.CameraFocalPoint, view.CameraViewUp = [0, 0, 0], [0, 0, 1]
    pv.Render(view)
    view.ResetCamera()
    view.GetActiveCamera().Dolly(2.1 if is_flat else 0.95)
    if style == "mach":
        view.CameraPosition, view.CameraFocalPoint = [0.6, 0.15, 2.2], [0.6, 0.15, 0]
    if style == "wake":
        view.CameraPosition, view.CameraFocalPoint = [8.5, 0, 16], [8.5, 0, 0]
    pv.SaveScreenshot(picture, view)


if __name__ == "__main__":
    main()
