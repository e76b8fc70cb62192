FROM node:24.23.0-bookworm-slim AS base

FROM base AS build
WORKDIR /usr/src/wristcheck
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
# The image holds what the npm package holds, with the lock file's dependencies.
RUN npm pack --silent \
  && mkdir /opt/wristcheck \
  && tar -xzf wristcheck-*.tgz --strip-components=1 -C /opt/wristcheck \
  && cp package-lock.json /opt/wristcheck \
  && npm ci --prefix /opt/wristcheck --omit=dev --ignore-scripts --no-audit --no-fund

FROM base
COPY --from=build /opt/wristcheck /opt/wristcheck
RUN ln -s /opt/wristcheck/bin/wristcheck.js /usr/local/bin/wristcheck \
  && ln -s /opt/wristcheck/bin/wristcheck.js /usr/local/bin/lettabot \
  && ln -s /opt/wristcheck/bin/lettabot-bluesky.js /usr/local/bin/lettabot-bluesky \
  && install -d -o node -g node /srv/wristcheck /srv/wristcheck/data
USER node
WORKDIR /srv/wristcheck
ENV API_HOST=0.0.0.0
EXPOSE 3000 8080
HEALTHCHECK --interval=10s --start-period=2m \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.API_PORT ?? 8080}/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["wristcheck", "start"]
