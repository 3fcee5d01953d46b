# For isomap, knn and apsp.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - python-igraph
  - anndata
  - faiss-cpu
  - scikit-learn
  - pyarrow
  - zarr
  - xarray
