# For polygonize.
channels:
  - conda-forge
dependencies:
  - osmium-tool
