FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PHDGRANTS_DATA=/data

COPY requirements.txt /src/
RUN pip install --require-hashes -r /src/requirements.txt
COPY . /src
RUN pip install --no-deps /src

ARG SAML=
RUN [ -z "$SAML" ] || (apt-get update && apt-get install -y --no-install-recommends xmlsec1 \
    && rm -rf /var/lib/apt/lists/* && pip install '/src[saml]')

RUN useradd --create-home --uid 1000 grants && install -d -o grants -g grants -m 700 /data
USER grants
WORKDIR /home/grants
VOLUME /data
EXPOSE 8000

# Alone, the image runs embedded; docker-compose.yml gives the commands of production.
CMD ["phdgrants", "serve", "--host", "0.0.0.0"]
