ARG NODE_VERSION=22

# The full image has the compiler that sqlite3 needs where no prebuilt binary can be had.
FROM node:${NODE_VERSION}-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --include=dev && npm rebuild sqlite3
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build \
 && npm prune --ignore-scripts --omit=dev \
 && find node_modules/sqlite3/build -type f ! -name '*.node' -delete

FROM node:${NODE_VERSION}-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY deploy/docker/health-check.js ./
RUN ln -s /app/dist/cli.js /usr/local/bin/opds-aggregator \
 && install -d -o 1000 -g 1000 /data

ENV NODE_ENV=production OPDS_DATA_DIR=/data
# With this, glibc gives back what a crawl has freed: about 10 MB.
ENV MALLOC_TRIM_THRESHOLD_=131072
# From here, a file mounted at /config.yaml is found without a flag.
WORKDIR /
# The image's `node` user. Kubernetes can only tell from a number that it isn't root.
USER 1000:1000
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s CMD ["node", "/app/health-check.js"]
ENTRYPOINT ["node", "/app/dist/cli.js"]
