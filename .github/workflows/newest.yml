# An early warning: the same checks with every pin moved to its newest version,
# and the package's tests with each of its requirements at the lowest version allowed.
# These jobs have their own file because GitHub disables every trigger of a scheduled workflow
# after 60 days without activity. In a fork, this workflow must be enabled on the Actions tab.
name: Newest and lowest versions

on:
  workflow_dispatch:
  schedule:
    - cron: "17 4 * * 1"

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: make pins UPGRADE=--upgrade && git diff constraints.txt
      - run: .ci/run

  lowest:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make lowest
