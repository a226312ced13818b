import pytest

from benchmarks import applications, families
from btb_exact import Basis, Status, read_model


@pytest.fixture
def family(tmp_path):
    def make(name, size, seed=0):
        path = tmp_path / "model.mps"
        make_application = applications.FAMILIES.get(name)
        path.write_text("\n".join(make_application(size).mps()) if make_application else families.mps(name, size, seed))
        return read_model(path)

    return make


def random_statuses(model, source):
    return Basis(*(tuple(source.choice(list(Status)) for _ in items) for items in (model.columns, model.rows)))
