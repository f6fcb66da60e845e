import warnings

import pytest

from pswarm import read_graph


@pytest.fixture
def read(tmp_path):
    def read(content, name="g.txt", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_graph(path, **options)

    return read


@pytest.fixture
def allow_bipartite():
    """Ignore the bipartite-graph warning, in a test whose small graph triggers it."""
    warnings.filterwarnings("ignore", ".*bipartite graph")
