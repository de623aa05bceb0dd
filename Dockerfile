FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 MIXFLUX_DATA_DIR=/data
WORKDIR /app
COPY requirements.txt ./
RUN pip install -r requirements.txt
COPY pyproject.toml README.md LICENSE ./
COPY mixflux mixflux
COPY mixtures mixtures
COPY predictor predictor
COPY templates templates
COPY static static
RUN pip install --no-deps .
RUN useradd --system --uid 10001 --create-home --home-dir /data mixflux
USER mixflux
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8000/healthz', timeout=5)"]
CMD ["mixflux", "serve", "--host", "0.0.0.0"]
