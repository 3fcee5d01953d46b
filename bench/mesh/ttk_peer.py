"""CPU seconds that TTK takes to read FOLDER/mesh.vtu and find its critical points and gradient. Nothing is written."""

import json
import sys
import time

import vtkmodules.vtkCommonDataModel  # noqa: F401 (it registers the data types that the filters return)
from topologytoolkit import ttkDiscreteGradient, ttkScalarFieldCriticalPoints
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

began = time.process_time()
source = vtkXMLUnstructuredGridReader()
source.SetFileName(f"{sys.argv[1]}/mesh.vtu")
points, gradient = ttkScalarFieldCriticalPoints(), ttkDiscreteGradient()
gradient.SetComputeGradientGlyphs(False)
for algorithm in points, gradient:
    algorithm.SetDebugLevel(0)
    algorithm.SetUseAllCores(False)
    algorithm.SetThreadNumber(1)
    algorithm.SetInputConnection(source.GetOutputPort())
    algorithm.SetInputArrayToProcess(0, 0, 0, 0, "value")
    algorithm.Update()
found = points.GetOutputDataObject(0).GetNumberOfPoints()
print("\n" + json.dumps({"cpuSeconds": time.process_time() - began, "found": found}))
