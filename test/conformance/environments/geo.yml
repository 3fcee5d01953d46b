# For polygonize, terrain and export.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - geopandas
  - momepy
  - pyogrio
  - pyarrow
  - pmtiles
  - pillow
  - gdal
  - libgdal-netcdf
