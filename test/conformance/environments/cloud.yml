# For S3, the stack and the installed package.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - moto
  - flask
  - flask-cors
  - antlr4-python3-runtime
  - jsonpath-ng
  - cfn-lint
  - minio-server
  - nodejs=24
