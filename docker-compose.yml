# Only the gallery is public. docs/deploying.md explains the profiles.
name: wristcheck

# Docker's default driver never rotates.
x-logging: &logging
  driver: json-file
  options: { max-size: 10m, max-file: "5" }

services:
  wristcheck:
    build: .
    init: true
    restart: unless-stopped
    logging: *logging
    stop_grace_period: 20s
    env_file:
      - path: .env
        required: false
    environment:
      # Without a value, a name is passed on from the shell or .env.
      HASHTAG_TO_WATCH:
      HANDLES_TO_WATCH:
      SITE_TITLE:
      SITE_URL:
      BLUESKY_IDENT:
      BLUESKY_PASS:
      LETTABOT_API_KEY:
      LETTA_BASE_URL:
      LETTA_API_KEY:
      OPENAI_BASE_URL:
      OPENAI_API_KEY:
      ANTHROPIC_API_KEY:
      WATCH_CLASSIFIER_MODEL:
      EBAY_CLIENT_ID:
      EBAY_CLIENT_SECRET:
      EBAY_ENV:
      REDIS_URL: ${REDIS_URL:-redis://redis:6379}
      PORT: ${PORT:-3000}
      API_PORT: ${API_PORT:-8080}
      # The container's own addresses and paths, whatever .env says of the host's.
      GALLERY_HOST: 0.0.0.0
      API_HOST: 0.0.0.0
      DATA_DIR: /srv/wristcheck/data
    ports:
      - ${GALLERY_HOST:-0.0.0.0}:${PORT:-3000}:${PORT:-3000}
      - 127.0.0.1:${API_PORT:-8080}:${API_PORT:-8080}
    volumes:
      - wristcheck:/srv/wristcheck/data
      - ./lettabot.yaml:/srv/wristcheck/lettabot.yaml
    networks: [default, redis]
    depends_on:
      redis:
        condition: service_healthy

  redis:
    image: redis:7.4.12-alpine
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    restart: unless-stopped
    logging: *logging
    # It has no password, so only Wristcheck shares its network.
    networks: [redis]
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      start_period: 1m

  # In .env: LETTA_BASE_URL=ws://letta-app-server:4500, a long random LETTA_API_KEY, and a model's key.
  letta-app-server:
    profiles: [letta]
    build: { context: ., dockerfile: letta.Dockerfile }
    init: true
    restart: unless-stopped
    logging: *logging
    environment:
      # Whoever holds it has a shell in this container. Letta would take its own LETTA_API_KEY for a Cloud key.
      TOKEN: ${LETTA_API_KEY:-}
      OPENAI_BASE_URL:
      OPENAI_API_KEY:
      ANTHROPIC_API_KEY:
      OLLAMA_BASE_URL:
    volumes:
      - letta-app-server:/home/node

  # The retired server, for agents that are already on it. In .env: LETTA_BASE_URL=http://letta:8283.
  letta:
    profiles: [letta-0.16]
    image: letta/letta:0.16.8
    restart: unless-stopped
    logging: *logging
    environment:
      SECURE: "true"
      LETTA_SERVER_PASSWORD: ${LETTA_API_KEY:-}
      LETTA_ENCRYPTION_KEY:
      OPENAI_BASE_URL:
      OPENAI_API_KEY:
      ANTHROPIC_API_KEY:
      OLLAMA_BASE_URL:
    volumes:
      - letta:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, curl, -fs, "http://127.0.0.1:8283/v1/health/"]
      interval: 10s
      start_period: 3m

  # In .env: a LETTABOT_API_KEY of your choice.
  open-webui:
    profiles: [open-webui]
    image: ghcr.io/open-webui/open-webui:v0.12.4
    restart: unless-stopped
    logging: *logging
    environment:
      # Read at the first start only. Change them later under Admin Settings, Connections.
      OPENAI_API_BASE_URL: http://wristcheck:${API_PORT:-8080}/v1
      OPENAI_API_KEY: ${LETTABOT_API_KEY:-}
      # In the volume, or each new container would sign everyone out.
      WEBUI_SECRET_KEY_FILE: /app/backend/data/.webui_secret_key
      ENABLE_OLLAMA_API: "false"
      # Tells the gateway which chat a message belongs to.
      ENABLE_FORWARD_USER_INFO_HEADERS: "true"
    ports:
      - 127.0.0.1:3001:8080
    volumes:
      - open-webui:/app/backend/data
    healthcheck:
      test: [CMD, curl, -fs, "http://127.0.0.1:8080/health"]
      interval: 10s
      start_period: 3m
    depends_on:
      wristcheck:
        condition: service_healthy

networks:
  redis:
    internal: true

volumes:
  wristcheck:
  redis:
  letta:
  letta-app-server:
  open-webui:
