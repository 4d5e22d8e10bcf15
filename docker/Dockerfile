# From the top of the repository:
#   docker build -t sicp2mqtt .
#   docker build -t sicp2mqtt --platform linux/arm64 .     (or linux/amd64, linux/arm/v7; it needs no emulator)
ARG BASE=debian:trixie-slim
# Set only by Home Assistant's Supervisor, which always builds the last stage.
ARG BUILD_ARCH

FROM --platform=$BUILDPLATFORM $BASE AS tools
ARG TARGETARCH
COPY docker/install-tools /usr/local/bin/
RUN install-tools "$TARGETARCH"

FROM tools AS build
ARG CMAKE_FLAG=-DSICP_STRICT=OFF
COPY . /src
RUN cmake -S /src -B /build -G Ninja --toolchain /toolchain.cmake "$CMAKE_FLAG" \
    && ninja -C /build -j "$(nproc)" -k 0 --quiet \
    && cmake --install /build --prefix /image/usr --component program --strip \
    && /src/docker/gather-files /image \
    && install -d /state/sicp2mqtt

FROM scratch AS gateway
COPY --from=build /image /
# A new volume takes its owner from the folder on which it is mounted.
COPY --from=build --chown=65532:65532 /state /var/lib
LABEL org.opencontainers.image.title="sicp2mqtt" \
      org.opencontainers.image.description="Gateway between SICP displays and MQTT"
ENV PATH=/usr/bin STATE_DIRECTORY=/var/lib/sicp2mqtt
USER 65532:65532
HEALTHCHECK --interval=30s --timeout=15s --start-period=30s CMD ["/usr/bin/sicp2mqtt", "health"]
ENTRYPOINT ["/usr/bin/sicp2mqtt"]
CMD ["run"]

FROM $BASE AS gateway-addon
# Debian's archive keeps only the newest version of a package, so a pinned one would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl jq \
        libcjson1 libmicrohttpd12t64 libpaho-mqtt1.3 libserialport0 libtelnet2 libyaml-0-2 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /image/usr/bin/sicp2mqtt /usr/bin/
COPY docker/addon/start docker/addon/settings.jq /addon/
ENV SICP2MQTT_CONFIG=/tmp/sicp2mqtt.json
HEALTHCHECK --interval=30s --timeout=15s --start-period=30s CMD ["/usr/bin/sicp2mqtt", "health"]
CMD ["/addon/start"]

# This is one of the two stages above, and no image that could have a tag.
# hadolint ignore=DL3006
FROM gateway${BUILD_ARCH:+-addon}
