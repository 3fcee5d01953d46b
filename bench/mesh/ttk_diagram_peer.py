"""CPU seconds that TTK takes to read FOLDER/mesh.vtu and pair its extrema with saddles. Nothing is written."""

import json
import sys
import time

import vtkmodules.vtkCommonDataModel  # noqa: F401 (it registers the data types that the filters return)
from topologytoolkit import ttkPersistenceDiagram
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

began = time.process_time()
source = vtkXMLUnstructuredGridReader()
source.SetFileName(f"{sys.argv[1]}/mesh.vtu")
diagram = ttkPersistenceDiagram()
diagram.SetDebugLevel(0)
diagram.SetUseAllCores(False)
diagram.SetThreadNumber(1)
diagram.SetInputConnection(source.GetOutputPort())
diagram.SetInputArrayToProcess(0, 0, 0, 0, "value")
diagram.Update()
# One cell is the diagonal.
found = diagram.GetOutputDataObject(0).GetNumberOfCells() - 1
print("\n" + json.dumps({"cpuSeconds": time.process_time() - began, "found": found}))
