# Publishes the book. Once, under Settings > Pages, set the source to "GitHub Actions".
name: book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # With Binder's versions, the book shows what students' notebooks will.
      - run: python -m pip install -r binder/requirements.txt -e ".[docs]"
      - run: python tools/build_book.py "$RUNNER_TEMP/book"
      - uses: actions/upload-pages-artifact@v3
        with:
          path: ${{ runner.temp }}/book

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
