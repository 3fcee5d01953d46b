# The main peers of `npm run conformance`. The solver finds no one set that holds all of them, so the others have a
# file each in test/conformance/environments/. CONTRIBUTING.md says how to install them.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - numpy
  - scipy
  - scikit-learn
  - shapely
  - gdal
  - rasterio
  - meshio
  - xarray
  - netcdf4
  - h5py
  - zarr
  - pyarrow
