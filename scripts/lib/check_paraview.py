"""For pvbatch: opens each series that is named, checks it against its folder's summary, and draws its last state."""
import json
import sys
from pathlib import Path

from paraview import simple
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter

# The Lagrange curve, triangle and tetrahedron.
CELL_TYPES = {1: 68, 2: 69, 3: 71}


def position_of(probe, dimension):
    """As scripts/check-paraview places it."""
    x, y, z = {"a": (0.315, 0.17, 0.11), "b": (-0.43, 0.29, -0.23)}[probe]
    return x, y, z if dimension == 3 else 0


def density_at(grid, position):
    points = vtkPoints()
    points.SetDataTypeToDouble()
    points.InsertNextPoint(position)
    place = vtkPolyData()
    place.SetPoints(points)
    probe = vtkProbeFilter()
    probe.SetCellLocatorPrototype(vtkStaticCellLocator())
    probe.SetInputData(place)
    probe.SetSourceData(grid)
    probe.Update()
    return probe.GetOutput().GetPointData().GetArray("density").GetValue(0)


def draw(reader, time, dimension, picture):
    view = simple.CreateRenderView(ViewSize=[700, 500], ViewTime=time)
    shown = simple.Show(reader, view)
    shown.NonlinearSubdivisionLevel = 2
    simple.ColorBy(shown, ("POINTS", "density"))
    shown.RescaleTransferFunctionToDataRange(False, True)
    shown.SetScalarBarVisibility(view, True)
    view.CameraPosition = [0, 0, 1] if dimension == 2 else [1, 1, 2]
    view.CameraFocalPoint = [0, 0, 0]
    simple.ResetCamera(view)
    simple.SaveScreenshot(str(picture), view)
    simple.Delete(view)


def check(series):
    summary = json.loads((series.parent / "summary.json").read_text())
    times = [entry["time"] for entry in json.loads(series.read_text())["files"]]
    reader = simple.OpenDataFile(str(series))
    assert list(reader.TimestepValues) == times, f"{series}: times {reader.TimestepValues}"
    for time in times:
        reader.UpdatePipeline(time)
        assert reader.GetDataInformation().GetNumberOfCells() > 0, f"{series}: no cells at {time}"

    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    cells = range(grid.GetNumberOfCells())
    dimension = summary["dimension"] - series.name.startswith("walls")
    assert {grid.GetCellType(cell) for cell in cells} == {CELL_TYPES[dimension]}, f"{series}: cell types"
    subcells = sum(grid.GetCellData().GetArray("limited").GetValue(cell) for cell in cells)
    assert subcells == summary["limited_cells"] * (2 * summary["degree"] + 1) ** dimension, f"{series}: sub-cells"
    assert (subcells > 0) == ("limited" in series.parent.name), f"{series}: {subcells} sub-cells"

    probes = summary.get("probes", {})
    errors = [abs(density_at(grid, position_of(name, dimension)) - probes[name]["density"]) for name in probes]
    is_single = grid.GetPoints().GetData().GetDataTypeAsString() == "float"
    assert all(error < (1e-5 if is_single else 1e-9) for error in errors), f"{series}: probes differ by {errors}"

    draw(reader, times[-1], summary["dimension"], series.parent.with_suffix(".png"))
    print(f"{series.parent.name}: {len(times)} times, {len(cells)} cells, {subcells} sub-cells, probe errors {errors}")


print(simple.GetParaViewSourceVersion())
for name in sys.argv[1:]:
    check(Path(name))
