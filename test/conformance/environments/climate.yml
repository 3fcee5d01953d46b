# For fit.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - xclim
  - lmoments3
  - netcdf4
  - zarr
  - pyarrow
