# From the top of the checkout:  docker build -f docker/Dockerfile -t waypost .
# BASE is any image of Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/install-packages scripts/
RUN scripts/install-packages build package
COPY . .
RUN scripts/build -DWAYPOST_BUILD_TESTS=OFF package && cp build/packages/waypost_*.deb /waypost.deb

FROM ${BASE}
COPY --from=build /waypost.deb /tmp/
# A fixed id lets a volume outlive the image, and Kubernetes see that it is not root.
RUN groupadd --gid 7420 waypost \
 && useradd --uid 7420 --gid 7420 --home-dir /var/lib/waypost --shell /usr/sbin/nologin waypost \
 && apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends /tmp/waypost.deb \
 && rm -rf /tmp/waypost.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
USER 7420:7420
WORKDIR /var/lib/waypost
VOLUME /var/lib/waypost
# Beyond loopback the server starts only with TLS and a check of callers, or WAYPOST_INSECURE=true.
ENV WAYPOST_LISTEN=0.0.0.0:7420 WAYPOST_HTTP=0.0.0.0:7421 WAYPOST_DATA_DIR=/var/lib/waypost \
    WAYPOST_LOG_FORMAT=json
EXPOSE 7420 7421
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["waypost", "health"]
ENTRYPOINT ["waypost-server"]
