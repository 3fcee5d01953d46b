# For fit.
channels:
  - conda-forge
dependencies:
  - r-base
  - r-lmom
