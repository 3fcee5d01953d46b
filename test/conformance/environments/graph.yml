# For isomap, knn and apsp.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - python-igraph
  - anndata
  - scikit-learn
  - pyarrow
  - zarr
  - xarray
