"""Prints, as JSON, what VTK makes of snapshots. Arguments: a JSON list of points to probe, and the files."""

import json
import sys

from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader


def values(data, name):
    array = data.GetArray(name)
    return [value for i in range(array.GetNumberOfTuples()) for value in array.GetTuple(i)]


def probe(grid, positions):
    points = vtkPoints()
    points.SetDataTypeToDouble()
    for position in positions:
        points.InsertNextPoint(position)
    places = vtkPolyData()
    places.SetPoints(points)
    prober = vtkProbeFilter()
    prober.SetInputData(places)
    prober.SetSourceData(grid)
    # The default search walks between cells that share nodes, and these share none.
    prober.SetCellLocatorPrototype(vtkStaticCellLocator())
    # The fields jump between cells, so a neighbour that is merely near will not do.
    prober.ComputeToleranceOff()
    prober.SetTolerance(1e-12)
    prober.Update()
    found = prober.GetOutput().GetPointData()
    return {name: values(found, name) for name in ("density", "velocity", "pressure")}


def describe(path, positions):
    reader = vtkHDFReader()
    reader.SetFileName(path)
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid, cells = reader.GetOutput(), sizes.GetOutput().GetCellData()
    return {
        "types": [grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())],
        "sizes": values(cells, "Area" if grid.GetCell(0).GetCellDimension() == 2 else "Volume"),
        "rank": values(cells, "rank"),
        "limited": values(cells, "limited"),
        **probe(grid, positions),
    }


print(json.dumps([describe(path, json.loads(sys.argv[1])) for path in sys.argv[2:]]))
