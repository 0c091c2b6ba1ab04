# UNTRIED: this image has never been built.
# From the checkout: docker build -f deploy/Dockerfile -t stoffpreis .
FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /var/lib/stoffpreis stoffpreis

COPY . /src
RUN pip install --no-cache-dir --constraint /src/requirements.txt /src

USER stoffpreis
ENV STOFFPREIS_DATA=/var/lib/stoffpreis
VOLUME /var/lib/stoffpreis
EXPOSE 8000
ENTRYPOINT ["stoffpreis"]
CMD ["serve", "--host", "0.0.0.0"]
