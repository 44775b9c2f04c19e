ARG BASE=python:3.11-slim
FROM ${BASE}

COPY . /opt/lsils
RUN sh /opt/lsils/container/install.sh && useradd --create-home --uid 1000 lsils

# Inside a container, only a published port is reachable.
ENV LSILS_DASHBOARD_HOST=0.0.0.0
EXPOSE 8501
USER 1000
WORKDIR /results
ENTRYPOINT ["sh", "/opt/lsils/container/start.sh"]
