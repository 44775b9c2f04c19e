ARG BASE=python:3.11-slim
FROM ${BASE}

COPY . /opt/lsils
RUN sh /opt/lsils/container/install.sh && useradd --create-home --uid 1000 lsils

USER 1000
WORKDIR /results
ENTRYPOINT ["sh", "/opt/lsils/container/start.sh"]
