"""Writes, with VTK and meshio, what solvers and scanners write. NAME.twin.vtu is VTK's own reading of NAME."""

import sys
from pathlib import Path

import h5py
import meshio
import numpy as np
import vtk
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy

folder = Path(sys.argv[1])
# meshio writes the repr of NumPy's numbers.
np.set_printoptions(legacy="1.25")


def add(data, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values, dtype=float), deep=True)
    array.SetName(name)
    data.AddArray(array)
    return array


def run(algorithm, *inputs):
    for data in inputs:
        algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutputDataObject(0)


def write(writer, data, name):
    writer.SetFileName(str(folder / name))
    if isinstance(writer, vtk.vtkIOSSWriter):
        blocks = vtk.vtkPartitionedDataSetCollection()
        blocks.SetPartition(0, 0, data)
        data = blocks
    writer.SetInputDataObject(data)
    writer.Write()


def cells_of(data):
    return run(vtk.vtkAppendFilter(), data)


def save(writer, data, name, twin=None):
    write(writer, data, name)
    write(vtk.vtkXMLUnstructuredGridWriter(), cells_of(twin or data), f"{name}.twin.vtu")


def with_field(data):
    x, y, z = np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())]).T
    data.GetPointData().SetScalars(add(data.GetPointData(), "f", np.round(64 * np.sin(3 * x * y + z)) / 8))
    return data


def volume():
    image = vtk.vtkImageData()
    image.SetDimensions(11, 6, 6)
    image.SetOrigin(1, -2, 0.5)
    image.SetSpacing(0.5, 0.25, 2)
    return image


image = with_field(volume())
rectilinear = vtk.vtkRectilinearGrid()
rectilinear.SetDimensions(11, 6, 6)
for axis, side in zip("XYZ", (11, 6, 6)):
    getattr(rectilinear, f"Set{axis}Coordinates")(numpy_to_vtk(np.arange(side, dtype=float) ** 2, deep=True))
structured = run(vtk.vtkImageDataToPointSet(), image)
save(vtk.vtkXMLRectilinearGridWriter(), with_field(rectilinear), "grid.vtr")
save(vtk.vtkXMLStructuredGridWriter(), structured, "grid.vts")
save(vtk.vtkRectilinearGridWriter(), rectilinear, "rectilinear.vtk")
save(vtk.vtkStructuredGridWriter(), structured, "structured.vtk")
save(vtk.vtkHDFWriter(), cells_of(image), "cells.vtkhdf")
with h5py.File(folder / "image.vtkhdf", "w") as file:
    root = file.create_group("VTKHDF")
    root.attrs.update(Version=(1, 0), Type=np.bytes_("ImageData"), WholeExtent=image.GetExtent(), Origin=image.GetOrigin())
    root.attrs.update(Spacing=image.GetSpacing(), Direction=np.eye(3).ravel())
    root["PointData/f"] = vtk_to_numpy(image.GetPointData().GetScalars()).reshape(6, 6, 11)
write(vtk.vtkXMLUnstructuredGridWriter(), cells_of(image), "image.vtkhdf.twin.vtu")
hexahedra = cells_of(structured)
save(vtk.vtkIOSSWriter(), hexahedra, "hexahedra.exo")
nifti, sform = vtk.vtkNIFTIImageWriter(), vtk.vtkMatrix4x4()
nifti.SetSFormMatrix(sform)
save(nifti, image, "scan.nii")

by_cell = cells_of(run(vtk.vtkImageDataToPointSet(), volume()))
values = add(by_cell.GetCellData(), "f", np.arange(by_cell.GetNumberOfCells()) % 7 * 24)
averaged = run(vtk.vtkCellDataToPointData(), by_cell)
save(vtk.vtkXMLUnstructuredGridWriter(), by_cell, "cell-data.vtu", averaged)
save(vtk.vtkHDFWriter(), by_cell, "cell-data.vtkhdf", averaged)
save(vtk.vtkIOSSWriter(), by_cell, "cell-data.exo", averaged)
corners = vtk_to_numpy(by_cell.GetCells().GetConnectivityArray()).reshape(-1, 8)
mesh = meshio.Mesh(vtk_to_numpy(by_cell.GetPoints().GetData()), [("hexahedron", corners)], cell_data={"f": [vtk_to_numpy(values)]})
for name, is_binary in ("cell-text.msh", False), ("cell-binary.msh", True):
    meshio.gmsh.write(folder / name, mesh, "2.2", binary=is_binary)
    write(vtk.vtkXMLUnstructuredGridWriter(), averaged, f"{name}.twin.vtu")

polyhedra = run(vtk.vtkConvertToPolyhedra(), hexahedra)
write(vtk.vtkXMLUnstructuredGridWriter(), polyhedra, "polyhedra.vtu")
write(vtk.vtkUnstructuredGridWriter(), polyhedra, "polyhedra.vtk")

# Each higher-order cell is VTK's reference cell, under the name `order-NODES-SIXTHS`, with its volume in sixths.
KINDS = {
    vtk.vtkQuadraticTetra: ("tetra10", 1), vtk.vtkQuadraticHexahedron: ("hexahedron20", 6), vtk.vtkQuadraticWedge: ("wedge15", 3),
    vtk.vtkTriQuadraticHexahedron: ("hexahedron27", 6), vtk.vtkBiQuadraticQuadraticWedge: (None, 3), vtk.vtkQuadraticPyramid: (None, 2),
}
LAGRANGE = [(vtk.vtkLagrangeTetra, 56, 1), (vtk.vtkLagrangeHexahedron, 125, 6), (vtk.vtkLagrangeWedge, 75, 3)]
cells = [(kind(), name, sixths) for kind, (name, sixths) in KINDS.items()]
for kind, count, sixths in LAGRANGE:
    cell = kind()
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    if sixths > 1:
        cell.SetUniformOrderFromNumPoints(count)
    cell.Initialize()
    cells.append((cell, None, sixths))
for cell, name, sixths in cells:
    count = cell.GetNumberOfPoints()
    points = np.array(cell.GetParametricCoords()).reshape(-1, 3)[:count]
    if cell.GetCellType() == vtk.VTK_QUADRATIC_PYRAMID:
        points[:, :2] *= 1 - points[:, 2:]
    grid, stem = vtk.vtkUnstructuredGrid(), f"order-{count}-{sixths}"
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(points, deep=True))
    grid.InsertNextCell(cell.GetCellType(), count, range(count))
    write(vtk.vtkXMLUnstructuredGridWriter(), grid, f"{stem}.vtu")
    # VTK 9.7 cannot write ten-node tetrahedra as Exodus.
    if name and name != "tetra10":
        write(vtk.vtkIOSSWriter(), grid, f"{stem}.exo")
    if name and name != "wedge15":
        meshio.gmsh.write(folder / f"{stem}.msh", meshio.Mesh(points, [(name, [range(count)])]), "2.2")
