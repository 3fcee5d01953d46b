# LocalStack, to which `npm run localstack` deploys the stack, and MinIO, for s3:// input and output without AWS.
# Neither holds real credentials, so their ports are open to this machine only.
name: sheaf

services:
  localstack:
    # The last release that starts without an account. For a later one, set LOCALSTACK_AUTH_TOKEN as well.
    image: ${LOCALSTACK_IMAGE:-localstack/localstack:4.14.0}
    container_name: sheaf-localstack
    ports:
      - 127.0.0.1:${LOCALSTACK_PORT:-4566}:4566
    environment:
      LOCALSTACK_AUTH_TOKEN:
      DISABLE_EVENTS: "1"
      # Functions run in containers of their own, which must find this one.
      MAIN_CONTAINER_NAME: sheaf-localstack
      LAMBDA_DOCKER_NETWORK: sheaf
      # The stack asks for Arm. Its bundles have no native code, so they run on this machine's processor instead.
      LAMBDA_IGNORE_ARCHITECTURE: "1"
      LAMBDA_RUNTIME_ENVIRONMENT_TIMEOUT: "120"
    volumes:
      - ${DOCKER_SOCKET:-/var/run/docker.sock}:/var/run/docker.sock

  minio:
    image: ${MINIO_IMAGE:-quay.io/minio/minio:RELEASE.2025-09-07T16-13-09Z}
    command: server /data
    ports:
      - 127.0.0.1:${MINIO_PORT:-9000}:9000
    environment:
      MINIO_ROOT_USER: minioadmin
      MINIO_ROOT_PASSWORD: minioadmin
      MINIO_BROWSER: "off"
      MINIO_UPDATE: "off"
    volumes:
      - minio:/data

networks:
  default:
    name: sheaf

volumes:
  minio:
