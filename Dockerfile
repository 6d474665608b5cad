# docker build -t sbm .
# docker run --rm --user "$(id -u):$(id -g)" -v "$PWD:/work" -e RANKS=4 sbm run case.toml

# An image that has the .NET 10 SDK, or whose apt offers it.
ARG BUILD_IMAGE=ubuntu:26.04
# Debian or a relative.
ARG BASE_IMAGE=debian:12-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY scripts/lib/packages.sh scripts/lib/
RUN bash -c 'source scripts/lib/packages.sh; has_program dotnet || install_packages ca-certificates dotnet-sdk-10.0'
COPY . .
RUN scripts/package archive

FROM ${BASE_IMAGE}
# The libraries come before the program, so that a change to the source does not install them again.
COPY scripts/lib/packages.sh /opt/sbm/scripts/lib/
COPY hpc/container/setup /opt/sbm/hpc/container/
RUN /opt/sbm/hpc/container/setup && useradd --uid 1000 sbm && install -d -o sbm /work
COPY --from=build /source/artifacts/package/sbm /opt/sbm

# --user may name someone with no home. Containers forbid reading another rank's memory, which Open MPI would try.
ENV HOME=/tmp OMPI_MCA_btl_vader_single_copy_mechanism=none
USER sbm
WORKDIR /work
# mpiexec passes this on and waits for the checkpoint. After SIGTERM it would kill the ranks within a second.
STOPSIGNAL SIGUSR1
ENTRYPOINT ["/opt/sbm/hpc/container/start"]
