# For mesh.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - vtk-base
  - meshio
  - netcdf4
  - h5py
  - pyarrow
