# Letta's App Server, installed as the live suite installs it: its bundle needs only git, sockets and pictures.
FROM node:22.22.3-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends git ca-certificates && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/letta
RUN npm install ws@8 sharp@0.34 --ignore-scripts --no-audit --no-fund \
  && tar -xzf "$(npm pack --silent @letta-ai/letta-code@0.32.18)" \
  && ln -s /opt/letta/package/letta.js /usr/local/bin/letta \
  && install -d -o node -g node /srv/empty
USER node
WORKDIR /srv/empty
ENV LETTA_CODE_TELEM=0 DO_NOT_TRACK=1 DISABLE_AUTOUPDATER=1 LETTA_DISABLE_MODS=1 LETTA_DISABLE_CRON_SCHEDULER=1
HEALTHCHECK --interval=10s --start-period=1m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:4500/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
# Letta reads a maker's key from the environment, but must be told of any other endpoint.
CMD printf %s "${TOKEN:?Set LETTA_API_KEY in .env}" > ~/token \
  && if [ -n "$OPENAI_BASE_URL" ]; then \
    letta --backend local connect openai-compatible --base-url "$OPENAI_BASE_URL" --api-key "${OPENAI_API_KEY:-none}" \
    && unset OPENAI_BASE_URL OPENAI_API_KEY; \
  fi \
  && exec letta server --backend local --listen ws://0.0.0.0:4500 --ws-auth capability-token --ws-token-file ~/token
