"""With VTK itself: `write FOLDER` saves one mesh in each of its encodings, and `read FILE` describes a .pvtu."""

import json
import sys
from itertools import product
from pathlib import Path

import numpy as np
from vtkmodules import vtkCommonCore as core
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOLegacy as legacy
from vtkmodules import vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

# VTK 9.0 still uses this alias.
np.bool = bool


def add(data, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)
    return array


def volume(first, last):
    image = model.vtkImageData()
    image.SetExtent(0, 7, 0, 6, first, last)
    image.SetOrigin(1, -2, 0.5)
    image.SetSpacing(0.5, 0.25, 2)
    x, y, z = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())]).T
    image.GetPointData().SetScalars(add(image.GetPointData(), "heat map", np.round(64 * np.sin(3 * x * y + z)) / 8))
    flow = add(image.GetPointData(), "flow", np.c_[x, np.round(8 * np.cos(y * z)), -z].astype(np.float32))
    # A range and a component's name each add a block of metadata.
    flow.GetRange(-1)
    flow.SetComponentName(1, "across")
    add(image.GetCellData(), "part", np.arange(image.GetNumberOfCells(), dtype=np.int16))
    return image


def cells_of(image):
    append = vtkAppendFilter()
    append.AddInputData(image)
    append.Update()
    grid = append.GetOutput()
    grid.InsertNextCell(model.VTK_POLY_LINE, 5, range(5))
    grid.GetCellData().GetArray("part").InsertNextValue(-1)
    return grid


def save(writer, data, path, **settings):
    for name, value in settings.items():
        getattr(writer, f"Set{name}")(value)
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    assert writer.Write()


def write(folder):
    image, grid = volume(0, 6), cells_of(volume(0, 6))
    note = core.vtkStringArray()
    note.SetName("note")
    note.InsertNextValue("two words " * 9)
    annotated = cells_of(image)
    annotated.GetFieldData().AddArray(note)
    for mode, is_encoded, codec, bits, order in product((1, 2), (0, 1), range(4), (32, 64), (0, 1)):
        if mode == 2 or is_encoded:
            save(xml.vtkXMLUnstructuredGridWriter(), annotated, folder / f"grid-{mode}{is_encoded}{codec}{bits}{order}.vtu",
                 DataMode=mode, EncodeAppendedData=is_encoded, CompressorType=codec, HeaderType=bits, ByteOrder=order,
                 BlockSize=4096)
    save(xml.vtkXMLUnstructuredGridWriter(), annotated, folder / "grid-text.vtu", DataMode=0)
    for kind, name in ((1, "text"), (2, "binary")):
        save(legacy.vtkUnstructuredGridWriter(), annotated, folder / f"grid-{name}.vtk", FileType=kind)
        save(legacy.vtkStructuredPointsWriter(), image, folder / f"volume-{name}.vtk", FileType=kind)
        save(xml.vtkXMLImageDataWriter(), image, folder / f"volume-{name}.vti", DataMode=2 * kind - 2)
    save(xml.vtkXMLUnstructuredGridWriter(), grid, folder / "plain.vtu", CompressorType=3)
    # The pieces overlap by a layer of cells.
    (folder / "pieces").mkdir()
    for piece, (first, last) in enumerate(((0, 3), (2, 5), (5, 6))):
        save(xml.vtkXMLUnstructuredGridWriter(), cells_of(volume(first, last)), folder / f"pieces/{piece}.vtu")
    pieces = "".join(f'<Piece Source="pieces/{piece}.vtu"/>' for piece in range(3))
    (folder / "pieces.pvtu").write_text(f'<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>{pieces}</PUnstructuredGrid></VTKFile>')


def read(path):
    reader, errors = xml.vtkXMLPUnstructuredGridReader(), core.vtkStringOutputWindow()
    core.vtkOutputWindow.SetInstance(errors)
    reader.SetFileName(str(path))
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    data, volumes = grid.GetPointData(), vtk_to_numpy(grid.GetCellData().GetArray("Volume"))
    ranges = {data.GetArrayName(i): data.GetArray(i).GetRange() for i in range(data.GetNumberOfArrays())}
    print(json.dumps({"errors": errors.GetOutput() or "", "cells": grid.GetNumberOfCells(), "ranges": ranges,
                      "volume": volumes.sum(), "least": volumes.min()}))


{"write": write, "read": read}[sys.argv[1]](Path(sys.argv[2]))
