FROM node:20.20.2-bookworm-slim AS build
WORKDIR /build
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run prepare && npm prune --omit=dev --ignore-scripts

FROM node:20.20.2-bookworm-slim
# Temporal's native client trusts the system's certificates, which the slim image lacks.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/burnish
COPY --from=build /build/package.json ./
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/dist dist
RUN ln -s /opt/burnish/dist/client/main.js /usr/local/bin/burnish && install -d -o node -g node -m 700 /home/node/burnish
USER node
WORKDIR /project
# The working folder may be read-only, and with a home on an object store the scratch files would go below it.
ENV BURNISH_HOME=/home/node/burnish BURNISH_SCRATCH=/tmp/burnish
ENTRYPOINT ["burnish"]
CMD ["worker", "--health-port", "8080"]
