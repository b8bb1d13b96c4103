name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  QUARTO_RELEASE: 1.9.38

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        uses: quarto-dev/quarto-actions/setup@v2
        with:
          version: ${{ env.QUARTO_RELEASE }}
      - run: python -m pip install --editable ".[test]"
      - if: runner.os == 'Linux'
        run: ruff check . && ruff format --check . && mypy
      - run: pytest

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: quarto-dev/quarto-actions/setup@v2
        with:
          version: ${{ env.QUARTO_RELEASE }}
      - run: python -m pip install .
      # So that a publisher's outage, or a file that has moved, does not stop the report.
      - uses: actions/cache@v5
        with:
          path: downloads
          key: japan-${{ hashFiles('data/japan/sources.csv') }}
      - run: fertsync fetch japan --data downloads
      - name: Build the report on Japan in both languages
        run: |
          fertsync build japan --data downloads --renderer quarto --out site
          fertsync build japan --data downloads --renderer quarto --out site/ja --lang ja
          rm -r site/{.fertsync,source} site/ja/{.fertsync,source}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site
      - id: deploy
        uses: actions/deploy-pages@v5
