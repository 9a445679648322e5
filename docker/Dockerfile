# From the repository's root: docker build --file docker/Dockerfile --tag alphasim .

FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY scripts/install-packages scripts/
RUN scripts/install-packages
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/src/target \
    cargo build --locked --release --package alphasim \
    && install --strip target/release/alphasim /usr/local/bin/

FROM debian:12-slim
# The kernel's version is in its packages' names. Pinning more would shut out Debian's security fixes.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates libocct-data-exchange-7.6 \
    && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner 10001 --group 10001 /data
COPY --from=build /usr/local/bin/alphasim /usr/local/bin/
COPY LICENSE-APACHE LICENSE-MIT docs/licence.md /usr/share/doc/alphasim/

USER 10001:10001
ENV ALPHASIM_DATA=/data \
    ALPHASIM_LISTEN=0.0.0.0:8080 \
    ALPHASIM_WORKER_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["alphasim"]
CMD ["serve"]
