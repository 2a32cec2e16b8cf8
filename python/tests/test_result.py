"""Pictures, files and pickles."""

import copy
import pickle
from importlib.metadata import requires, version
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from shapes import ellipse, flower, wave

import batten

FITS = {
    "curve": lambda: batten.fit(flower(), 0.01, closed=True),
    "outlines": lambda: batten.fit([flower(), wave() + 3], 0.01),
    "missed": lambda: batten.fit(flower(), 1e-6, max_control_points=5),
    "graph": lambda: batten.graph(*wave().T, 0.01, period=2 * np.pi),
    "arcs": lambda: batten.arcs(flower(), 0.01),
    "implicit": lambda: batten.implicit("y^2 = x^3", (-1, -1, 1, 1), 0.01),
    "nothing": lambda: batten.implicit("x^2 + y^2 + 1", (-1, -1, 1, 1), 0.01),
    "algebraic": lambda: batten.algebraic(ellipse()),
}


@pytest.fixture(params=FITS, scope="module")
def result(request):
    return FITS[request.param]()


def contents(result):
    field = result.field and result.field.coefficients.tolist()
    return result.curves, result.functions, result.paths, result.singular_points, field, result.report


def test_a_result_pickles_whole(result):
    for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert contents(again) == contents(result) and again.proved == result.proved
        assert np.array_equal(again.parameters, result.parameters)
        assert again._repr_svg_() == result._repr_svg_()


def test_a_saved_result_opens_whole(result, tmp_path):
    result.save(tmp_path / "fit.json")
    assert contents(batten.Result.from_json((tmp_path / "fit.json").read_bytes())) == contents(result)


def test_a_result_shows_its_picture_and_its_summary(result):
    for shown in (result, *result.curves, *result.functions):
        picture = ElementTree.fromstring(shown._repr_svg_())
        assert picture.tag.endswith("svg") and " at 0x" not in repr(shown)
    words = "".join(ElementTree.fromstring(result._repr_svg_()).itertext())
    assert repr(result).split(": ")[1].split(";")[0].rstrip(">") in words


def test_files_for_other_programs(tmp_path):
    result = FITS["curve"]()
    result.save(str(tmp_path / "even.csv"), samples=50)
    table = np.loadtxt(tmp_path / "even.csv", delimiter=",", skiprows=1)
    assert table[:, -2:] == pytest.approx(result.curve(result.curve.even_parameters(50)))
    result.save(tmp_path / "é.dxf")
    assert "SPLINE" in (tmp_path / "é.dxf").read_text()
    result.save(tmp_path / "plain.svg", plain=True)
    assert len(ElementTree.parse(tmp_path / "plain.svg").findall("{*}path")) == 1
    with pytest.raises(FileNotFoundError, match="missing"):
        result.save(tmp_path / "missing" / "fit.json")
    with pytest.raises(ValueError, match="must end in"):
        result.save(tmp_path / "fit.step")


def test_a_pickle_names_only_public_places():
    assert b"_curve" not in pickle.dumps(FITS["curve"]().curve)


def test_the_package_is_typed_and_needs_only_numpy():
    folder = Path(batten.__file__).parent
    assert (folder / "py.typed").exists() and (folder / "_core.pyi").exists()
    assert version("batten") == batten.__version__
    assert [need.split(">")[0] for need in requires("batten")] == ["numpy"]
